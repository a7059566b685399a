import { z } from "zod";
import { currentSealPrefix, unseal } from "@/lib/crypto/seal";
import { pool } from "@/lib/db/client";
import { SEALED_COLUMNS, type SealedColumn } from "@/lib/hub/reseal";
import { findingsOf, type Finding } from "./finding";

const { ok, warning, error } = findingsOf("secret");

const PUT_IT_BACK = "Put the earlier secret back, after the new one: FOYER_SECRET=NEW,OLD.";

/** Opens one stored value for each secret that has sealed any. */
async function countOutdated({
  table,
  column,
  purpose,
  inUse = "true",
}: SealedColumn): Promise<{ older: number; unreadable: number }> {
  const { rows } = await pool().query<{ sample: string; count: number }>(
    `SELECT min("${column}" COLLATE "C") AS sample, count(*)::int FROM "${table}"
     WHERE NOT starts_with("${column}", $1) AND ${inUse} GROUP BY split_part("${column}", '*', 2)`,
    [currentSealPrefix(purpose)],
  );
  const counts = { older: 0, unreadable: 0 };
  for (const { sample, count } of rows)
    counts[(await unseal(purpose, sample, z.unknown())) === undefined ? "unreadable" : "older"] += count;
  return counts;
}

export async function checkStoredSecrets(): Promise<Finding[]> {
  let [older, lostSecrets, lostMail] = [0, 0, 0];
  for (const sealed of SEALED_COLUMNS) {
    const counts = await countOutdated(sealed);
    older += counts.older;
    if (sealed.purpose.startsWith("mail")) lostMail += counts.unreadable;
    else lostSecrets += counts.unreadable;
  }
  const findings = [
    lostSecrets > 0 &&
      error(
        `Stored two-factor secrets and Apple grants that no FOYER_SECRET opens: ${lostSecrets}.`,
        `${PUT_IT_BACK} If it is lost, reset two-factor for those users.`,
      ),
    lostMail > 0 &&
      warning(
        `Queued mails and mailed links that no FOYER_SECRET opens: ${lostMail}.`,
        `${PUT_IT_BACK} If it is lost, discard the mails at /admin/mail. People can ask for new links.`,
      ),
    older > 0 &&
      warning(
        `Stored secrets, mails and mailed links that still need an older FOYER_SECRET: ${older}.`,
        "Keep the older secret for now. The hub seals them anew when it starts, and once a day.",
      ),
  ].filter((finding) => finding !== false);
  return findings.length > 0 ? findings : [ok("No stored secret needs any but the newest FOYER_SECRET.")];
}
