import { z } from "zod";
import { currentSealPrefix, seal, unseal, type Purpose } from "@/lib/platform/crypto/seal";
import { pool } from "@/lib/platform/db/client";

const BATCH_SIZE = 200;

export interface SealedColumn {
  table: string;
  key: string;
  column: string;
  purpose: Purpose;
  /** The condition for rows whose loss would matter. The others are resealed too. */
  inUse?: string;
}

/** Every sealed value in the database but an attempt's, which lasts half an hour. */
export const SEALED_COLUMNS: SealedColumn[] = [
  { table: "Totp", key: "userId", column: "sealedSecret", purpose: "totp-secret" },
  { table: "Identity", key: "id", column: "sealedGrant", purpose: "apple-grant" },
  { table: "AppleRevocation", key: "id", column: "sealedGrant", purpose: "apple-grant" },
  { table: "Mail", key: "id", column: "sealedContent", purpose: "mail" },
  {
    table: "MailLink",
    key: "hash",
    column: "sealedState",
    purpose: "mail-link",
    inUse: `"expiresAt" > now()`,
  },
];

/** Moves stored secrets to the newest FOYER_SECRET, so that the older ones can be dropped. */
export async function resealStoredSecrets(
  stop?: AbortSignal,
): Promise<{ resealed: number; unreadable: number }> {
  const counts = { resealed: 0, unreadable: 0 };
  for (const { table, key, column, purpose } of SEALED_COLUMNS) {
    let after: string | null | undefined = null;
    while (after !== undefined && !stop?.aborted) {
      const { rows }: { rows: { key: string; sealed: string }[] } = await pool().query(
        `SELECT "${key}" AS key, "${column}" AS sealed FROM "${table}"
         WHERE ("${key}" > $1 OR $1 IS NULL) AND NOT starts_with("${column}", $2)
         ORDER BY 1 LIMIT ${BATCH_SIZE}`,
        [after, currentSealPrefix(purpose)],
      );
      for (const row of rows) {
        const value = await unseal(purpose, row.sealed, z.unknown());
        counts[value === undefined ? "unreadable" : "resealed"]++;
        if (value === undefined) continue;
        const update = `UPDATE "${table}" SET "${column}" = $1 WHERE "${key}" = $2 AND "${column}" = $3`;
        await pool().query(update, [await seal(purpose, value), row.key, row.sealed]);
      }
      after = rows.at(-1)?.key;
    }
  }
  return counts;
}
