import { pool } from "@/lib/platform/db/client";
import { fromNow, MINUTE_MS } from "@/lib/platform/process/time";
import { findingsOf, type Finding } from "@/lib/platform/config/finding";

const { warning } = findingsOf("smtp");

const OVERDUE_MS = 10 * MINUTE_MS;

/** A server that accepts the login may still refuse every mail, which only the outbox shows. */
export async function checkOutbox(): Promise<Finding[]> {
  const { rows } = await pool().query<{ count: number; lastError: string | null }>(
    `SELECT count(*) OVER ()::int AS count, "lastError" FROM "Mail"
     WHERE "nextTryAt" IS NOT NULL AND ("lastError" IS NOT NULL OR "createdAt" < $1)
     ORDER BY "lastError" IS NULL, id DESC LIMIT 1`,
    [fromNow(-OVERDUE_MS)],
  );
  return rows.map(({ count, lastError }) =>
    lastError
      ? warning(
          `Mails that are waiting to be tried again: ${count}. The last failure: ${lastError}`,
          "Mend the cause. Each mail is tried for three days, and /admin/mail tries them at once.",
        )
      : warning(
          `Mails that have been queued for over ten minutes: ${count}.`,
          "Check that the hub runs, that it has SMTP_URL, and that the mail server answers.",
        ),
  );
}
