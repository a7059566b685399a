import { z } from "zod";
import { currentSealPrefix, seal, unseal, type Purpose } from "@/lib/crypto/seal";
import { pool } from "@/lib/db/client";

const BATCH_SIZE = 200;

/** The sealed values that outlive any cookie. */
export const SEALED_COLUMNS: { table: string; key: string; column: string; purpose: Purpose }[] = [
  { table: "Totp", key: "userId", column: "sealedSecret", purpose: "totp-secret" },
  { table: "Identity", key: "id", column: "sealedGrant", purpose: "apple-grant" },
  { table: "AppleRevocation", key: "id", column: "sealedGrant", purpose: "apple-grant" },
];

/** Moves stored secrets to the newest FOYER_SECRET, so that the older ones can be dropped. */
export async function resealStoredSecrets(
  stop?: AbortSignal,
): Promise<{ resealed: number; unreadable: number }> {
  const counts = { resealed: 0, unreadable: 0 };
  for (const { table, key, column, purpose } of SEALED_COLUMNS) {
    let after: string | undefined = "00000000-0000-0000-0000-000000000000";
    while (after && !stop?.aborted) {
      const { rows }: { rows: { key: string; sealed: string }[] } = await pool().query(
        `SELECT "${key}" AS key, "${column}" AS sealed FROM "${table}"
         WHERE "${key}" > $1 AND NOT starts_with("${column}", $2) ORDER BY 1 LIMIT ${BATCH_SIZE}`,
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
