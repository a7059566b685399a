import { randomInt } from "node:crypto";
import {
  ignoredParameters,
  parseDatabaseAddress,
  type DatabaseAddress,
  type Remark,
} from "@/lib/platform/config/database-address";
import { Connection, QUERY_TIMEOUT_MS } from "./connection";
import { DatabaseProblem } from "./problem";

/** Where a hub's tables are, or will be. */
export interface Database {
  /** For requests. It may be a pooler. */
  address: DatabaseAddress;
  /** For change notices and long work. The same as `address` unless DATABASE_DIRECT_URL is set. */
  direct: DatabaseAddress;
  schema: string;
  /** What works, but not as the URLs say. */
  remarks: Remark[];
}

interface Survey {
  /** The schemas of the search_path that exist. */
  path: string[];
  /** The schemas that hold a hub which this role may read. */
  hubs: string[];
  role: string;
}

const SURVEY = `
  SELECT current_schemas(false)::text[] AS path, current_user AS role, ARRAY (
    SELECT nspname::text FROM pg_namespace n
    JOIN pg_proc ON pronamespace = n.oid AND proname = 'foyer_notify_user'
    JOIN pg_class c ON relnamespace = n.oid AND relname = 'User'
    WHERE has_table_privilege(c.oid, 'SELECT') ORDER BY nspname
  ) AS hubs`;

/** Changes nothing. Throws a `DatabaseProblem` for URLs that a hub could not work with. */
export async function locateDatabase(url: string, directUrl?: string): Promise<Database> {
  const main = await reach(parseDatabaseAddress(url));
  let direct: Connection | undefined;
  try {
    const { address } = main;
    const survey = (await main.query<Survey>(SURVEY)).rows[0] as Survey;
    const wanted = address.parameters.schema;
    const schema = chooseSchema(wanted, survey);
    await main.useSchema(schema);
    if (main.isPooled) await requireTransactions(main);

    const remarks = ignoredParameters(address);
    if (wanted !== undefined && wanted !== schema) {
      remarks.push({
        cause: `DATABASE_URL has schema=${wanted}, but the hub's tables are in public, so Foyer uses those.`,
        fix: "Remove schema= from DATABASE_URL, or move the hub as docs/database.md shows.",
      });
    }
    if (directUrl === undefined) return { address, direct: address, schema, remarks };

    direct = await reach(parseDatabaseAddress(directUrl, "DATABASE_DIRECT_URL"));
    await requireSameDatabase(main, direct, survey.role);
    if (![undefined, wanted, schema].includes(direct.address.parameters.schema)) {
      throw new DatabaseProblem({
        cause: "DATABASE_DIRECT_URL names another schema than DATABASE_URL.",
        fix: "Write schema= in DATABASE_URL only.",
      });
    }
    return {
      address,
      direct: direct.address,
      schema,
      remarks: [...remarks, ...ignoredParameters(direct.address)],
    };
  } finally {
    await Promise.all([main.end(), direct?.end()]);
  }
}

async function reach(address: DatabaseAddress): Promise<Connection> {
  try {
    return await new Connection(address, QUERY_TIMEOUT_MS).open();
  } catch (problem) {
    if (!address.otherHost) throw problem;
    return reach({ ...address, host: address.otherHost, otherHost: undefined }).catch(() => {
      throw problem;
    });
  }
}

/** A hub that exists goes before a new, empty one, which would look as if every user were lost. */
function chooseSchema(wanted: string | undefined, { path, hubs }: Survey): string {
  const onPath = path.filter((schema) => hubs.includes(schema));
  // Version 0.1.0 ignored schema= and made its tables in public.
  if (wanted !== undefined) return !hubs.includes(wanted) && onPath.includes("public") ? "public" : wanted;

  const [schema = path[0]] = onPath;
  if (schema === undefined) {
    throw new DatabaseProblem({
      cause: "No schema in the search_path of DATABASE_URL exists and is open to its user.",
      fix: "Add schema=NAME to DATABASE_URL, and Foyer makes that schema. Or run: CREATE SCHEMA name AUTHORIZATION user",
    });
  }
  if (schema !== "public" && onPath.includes("public")) {
    throw new DatabaseProblem({
      cause: `The schemas ${schema} and public both hold Foyer's tables.`,
      fix: `Add schema=public or schema=${schema} to DATABASE_URL, whichever holds your users.`,
    });
  }
  if (schema === "public" && onPath.length === 0 && hubs.length > 0) {
    throw new DatabaseProblem({
      cause: `Foyer's tables are in the schema ${hubs[0]}, which DATABASE_URL does not name.`,
      fix: `Add schema=${hubs[0]} to DATABASE_URL, or schema=public for a new, empty hub.`,
    });
  }
  return schema;
}

async function requireTransactions(pooled: Connection): Promise<void> {
  try {
    await pooled.query("BEGIN");
  } catch {
    throw new DatabaseProblem({
      cause: "DATABASE_URL leads to a pooler that allows no transactions.",
      fix: "Set its pool_mode to transaction or session.",
    });
  }
  await pooled.query("ROLLBACK");
}

/** By a lock that one takes and the other must find taken. Names and identifiers would also match on a copy. */
async function requireSameDatabase(main: Connection, direct: Connection, role: string): Promise<void> {
  const key = randomInt(2 ** 47);
  await direct.query("BEGIN");
  const taken = await direct.query<{ role: string }>(
    "SELECT pg_advisory_xact_lock($1), current_user AS role",
    [key],
  );
  const { rowCount: isElsewhere } = await main.query("SELECT WHERE pg_try_advisory_xact_lock($1)", [key]);
  await direct.query("ROLLBACK");
  if (isElsewhere) {
    throw new DatabaseProblem({
      cause: "DATABASE_DIRECT_URL leads to another database than DATABASE_URL.",
      fix: "Give it the host, port and database that the pooler connects to, or unset it.",
    });
  }
  if (taken.rows[0]?.role !== role) {
    throw new DatabaseProblem({
      cause:
        "DATABASE_DIRECT_URL logs in as another role than DATABASE_URL, which could not use the tables that it makes.",
      fix: "Use the same role in both.",
    });
  }
}
