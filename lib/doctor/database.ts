import type pg from "pg";
import { z } from "zod";
import type { DatabaseAddress } from "@/lib/config/database-address";
import { currentSealPrefix, unseal } from "@/lib/crypto/seal";
import { database, pool } from "@/lib/db/client";
import { Connection } from "@/lib/db/connection";
import { appliedMigrations, isAnotherProgram, readMigrations, SCHEMA_IS_TAKEN } from "@/lib/db/migrate";
import { NEEDS_DIRECT_URL } from "@/lib/db/notices";
import { grantAdvice } from "@/lib/db/open";
import { connectionProblem, DatabaseProblem } from "@/lib/db/problem";
import { SEALED_COLUMNS } from "@/lib/hub/reseal";
import { compareClocks } from "./clock";
import { CHECK_TIMEOUT_MS } from "./examination";
import { codeOf, findingsOf, type Finding } from "./finding";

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

/** Opens one stored value for each secret that has sealed any. */
export async function checkStoredSecrets(): Promise<Finding[]> {
  const { ok, warning, error } = findingsOf("secret");
  let [unreadable, older] = [0, 0];
  for (const { table, column, purpose } of SEALED_COLUMNS) {
    const { rows } = await pool().query<{ sample: string; count: number }>(
      `SELECT min("${column}" COLLATE "C") AS sample, count(*)::int FROM "${table}"
       WHERE NOT starts_with("${column}", $1) GROUP BY split_part("${column}", '*', 2)`,
      [currentSealPrefix(purpose)],
    );
    for (const { sample, count } of rows) {
      if ((await unseal(purpose, sample, z.unknown())) === undefined) unreadable += count;
      else older += count;
    }
  }
  const stored = "Stored two-factor secrets and Apple grants";
  const findings: Finding[] = [];
  if (unreadable > 0) {
    findings.push(
      error(
        `${stored} that no FOYER_SECRET opens: ${unreadable}.`,
        "Put the earlier secret back, after the new one: FOYER_SECRET=NEW,OLD. If it is lost, reset two-factor for those users.",
      ),
    );
  }
  if (older > 0) {
    findings.push(
      warning(
        `${stored} that still need an older FOYER_SECRET: ${older}.`,
        "Keep the older secret for now. The hub seals them anew when it starts, and once a day.",
      ),
    );
  }
  return findings.length > 0 ? findings : [ok("No stored secret needs any but the newest FOYER_SECRET.")];
}

export async function checkAdmins(): Promise<Finding[]> {
  const { ok, warning } = findingsOf("admin");
  const { rowCount } = await pool().query(
    `SELECT FROM "User" WHERE "isNetworkAdmin" AND status = 'active' LIMIT 1`,
  );
  return [
    rowCount
      ? ok("The network has an admin.")
      : warning(
          "The network has no admin, so nobody can open /admin.",
          "Run: foyer users create EMAIL --admin",
        ),
  ];
}
