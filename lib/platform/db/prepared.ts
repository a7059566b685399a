import { hashToken } from "@/lib/platform/crypto/tokens";
import { db, pool, type Transaction } from "./client";
import { Prisma } from "./generated/client";

export const { sql, raw } = Prisma;
export type Sql = Prisma.Sql;

const namesByText = new Map<string, string>();

/**
 * For the few statements that every sign-in or first check runs. Outside a transaction they are prepared on the bare pool,
 * where they cost a fraction of a Prisma query. Name each column, and pass enums as text both ways: a prepared
 * statement may not change its types, but a migration adds columns and a restore makes the enums anew.
 */
export async function queryPrepared<Row extends object>(tx: Transaction, statement: Sql): Promise<Row[]> {
  if (tx !== db()) return tx.$queryRaw<Row[]>(statement);
  const { text, values } = statement;
  let name = namesByText.get(text);
  if (!name) namesByText.set(text, (name = hashToken(text)));
  return (await pool().query<Row>({ name, text, values })).rows;
}
