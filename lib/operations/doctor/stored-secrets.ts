import { z } from "zod";
import { currentSealPrefix, unseal } from "@/lib/platform/crypto/seal";
import { pool } from "@/lib/platform/db/client";
import { SEALED_COLUMNS, type SealedColumn } from "@/lib/operations/runtime/reseal";
import { findingsOf, type Finding } from "@/lib/platform/config/finding";

const { ok, warning, error } = findingsOf("secret");

const isMail = ({ purpose }: SealedColumn): boolean => purpose.startsWith("mail");

const GROUPS = [
  {
    name: "Queued mails and mailed links",
    columns: SEALED_COLUMNS.filter(isMail),
    loss: warning,
    remedy: "discard the mails at /admin/mail. People can ask for new links",
  },
  {
    name: "Stored two-factor secrets and Apple grants",
    columns: SEALED_COLUMNS.filter((column) => !isMail(column)),
    loss: error,
    remedy: "reset two-factor for those users",
  },
];

export async function checkStoredSecrets(): Promise<Finding[]> {
  const findings: Finding[] = [];
  for (const { name, columns, loss, remedy } of GROUPS) {
    const { older, unreadable } = await countOutdated(columns);
    if (unreadable > 0) {
      findings.push(
        loss(
          `${name} that no FOYER_SECRET opens: ${unreadable}.`,
          `Put the earlier secret back, after the new one: FOYER_SECRET=NEW,OLD. If it is lost, ${remedy}.`,
        ),
      );
    }
    if (older > 0) {
      findings.push(
        warning(
          `${name} that still need an older FOYER_SECRET: ${older}.`,
          "Keep the older secret for now. The hub seals them anew when it starts, and once a day.",
        ),
      );
    }
  }
  return findings.length > 0 ? findings : [ok("No stored secret needs any but the newest FOYER_SECRET.")];
}

/** Opens one stored value for each secret that has sealed any. */
async function countOutdated(columns: SealedColumn[]): Promise<{ older: number; unreadable: number }> {
  const counts = { older: 0, unreadable: 0 };
  for (const { table, column, purpose, inUse = "true" } of columns) {
    const { rows } = await pool().query<{ sample: string; count: number }>(
      `SELECT min("${column}" COLLATE "C") AS sample, count(*)::int FROM "${table}"
       WHERE NOT starts_with("${column}", $1) AND ${inUse} GROUP BY split_part("${column}", '*', 2)`,
      [currentSealPrefix(purpose)],
    );
    for (const { sample, count } of rows)
      counts[(await unseal(purpose, sample, z.unknown())) === undefined ? "unreadable" : "older"] += count;
  }
  return counts;
}
