import type pg from "pg";
import type { DatabaseAddress } from "@/lib/platform/config/database-address";
import { database, pool } from "@/lib/platform/db/client";
import { Connection } from "@/lib/platform/db/connection";
import {
  appliedMigrations,
  isAnotherProgram,
  readMigrations,
  SCHEMA_IS_TAKEN,
} from "@/lib/platform/db/migrate";
import { NEEDS_DIRECT_URL } from "@/lib/platform/db/notices";
import { grantAdvice } from "@/lib/platform/db/open";
import { connectionProblem, DatabaseProblem } from "@/lib/platform/db/problem";
import { compareClocks } from "@/lib/platform/config/clock";
import { CHECK_TIMEOUT_MS } from "@/lib/platform/config/examination";
import { codeOf, findingsOf, type Finding } from "@/lib/platform/config/finding";

const OLDEST_POSTGRES = 15;
const NOTICE_TIMEOUT_MS = CHECK_TIMEOUT_MS - 800;
const UNDEFINED_TABLE = "42P01";

export function unusableDatabase(address: DatabaseAddress, failure: unknown): Finding {
  const { cause, fix } = connectionProblem(address, failure).remark;
  return findingsOf("database").error(cause, fix);
}

/** `isCurrent` says whether the other checks will find the tables that they read. */
export async function checkDatabase(): Promise<{
  findings: Finding[];
  isReachable: boolean;
  isCurrent: boolean;
}> {
  const { ok, warning, error } = findingsOf("database");
  const { address, schema, remarks } = database();
  let client: pg.PoolClient;
  try {
    client = await pool().connect();
  } catch (failure) {
    return { findings: [unusableDatabase(address, failure)], isReachable: false, isCurrent: false };
  }

  try {
    const askedAt = Date.now();
    const { rows } = await client.query<{
      major: number;
      now: Date;
      isReadOnly: boolean;
      mayCreate: boolean;
    }>(
      `SELECT current_setting('server_version_num')::int / 10000 AS major, clock_timestamp() AS now,
        current_setting('transaction_read_only')::bool AS "isReadOnly",
        coalesce((SELECT has_schema_privilege(oid, 'CREATE') AND has_schema_privilege(oid, 'USAGE')
                  FROM pg_namespace WHERE nspname = $1),
                 has_database_privilege(current_database(), 'CREATE')) AS "mayCreate"`,
      [schema],
    );
    const findings = rows.flatMap(({ major, now, isReadOnly, mayCreate }) => [
      major < OLDEST_POSTGRES
        ? error(`PostgreSQL ${major} is too old.`, `Use version ${OLDEST_POSTGRES} or later.`)
        : isReadOnly
          ? error("The database is read-only.", "Point DATABASE_URL at the primary, not at a replica.")
          : mayCreate
            ? ok(
                `PostgreSQL ${major} answers${schema === "public" ? "" : `, and the hub's schema is ${schema}`}.`,
              )
            : error(
                "The database user may not create tables.",
                `Make it the database's owner with ALTER DATABASE name OWNER TO user. ${grantAdvice(schema)}`,
              ),
      compareClocks("the database", now, askedAt),
      ...remarks.map(({ cause, fix }) => warning(cause, fix)),
    ]);
    const migrations = await checkMigrations(client);
    return { findings: [...findings, migrations], isReachable: true, isCurrent: migrations.level === "ok" };
  } finally {
    client.release();
  }
}

async function checkMigrations(client: pg.ClientBase): Promise<Finding> {
  const { ok, warning, error } = findingsOf("migrations");
  const migrations = readMigrations();
  const known = migrations.map(({ name }) => name);
  const applied = await appliedMigrations(client).catch((failure: unknown): string[] => {
    if (codeOf(failure) === UNDEFINED_TABLE) return [];
    throw failure;
  });
  if (isAnotherProgram(applied, migrations)) return error(SCHEMA_IS_TAKEN.cause, SCHEMA_IS_TAKEN.fix);
  const newer = applied.find((name) => !known.includes(name));
  if (newer !== undefined) {
    return error(
      `The database was written by a newer version of Foyer (migration ${newer}).`,
      "Upgrade Foyer, or restore a backup made by this version.",
    );
  }
  const pending = known.filter((name) => !applied.includes(name)).length;
  if (pending === 0) return ok("Every migration is applied.");
  return warning(
    `Migrations not yet applied: ${pending} of ${known.length}. Stored secrets, admins and sites were not checked.`,
    "Run foyer start, which applies them. If the database holds users, run foyer backup first.",
  );
}

/** Sends a notice on one connection and waits for it on another, as instances do. */
export async function checkChangeNotices(): Promise<Finding[]> {
  const { ok, warning, error } = findingsOf("change notices");
  const listener = new Connection(database().direct);
  const arrived = new Promise<boolean>((resolve) => {
    listener.once("notification", () => resolve(true));
    setTimeout(() => resolve(false), NOTICE_TIMEOUT_MS).unref();
  });
  const send = async (): Promise<boolean> => {
    await listener.open();
    if (await listener.sharesItsSession()) return false;
    await listener.query("LISTEN foyer_doctor");
    await pool().query("NOTIFY foyer_doctor");
    return arrived;
  };
  const missing = "Change notices do not arrive, so every session check reads the database.";
  try {
    return (await Promise.race([send(), arrived]))
      ? [ok("Change notices arrive, so session checks are answered from memory.")]
      : [warning(missing, NEEDS_DIRECT_URL)];
  } catch (failure) {
    return [
      failure instanceof DatabaseProblem
        ? error(missing, failure.message)
        : warning(missing, NEEDS_DIRECT_URL),
    ];
  } finally {
    listener.abandon();
  }
}
