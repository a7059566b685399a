import { createTransport } from "nodemailer";
import { z } from "zod";
import { config } from "@/lib/config/config";
import { unseal } from "@/lib/crypto/seal";
import { db } from "@/lib/db/client";
import type { Mail } from "@/lib/db/generated/client";
import { OUTSIDE_CALL_TIMEOUT_MS } from "@/lib/http/outside-call";
import { log } from "@/lib/process/log";
import { DAY_MS, fromNow, HOUR_MS, MINUTE_MS, SECOND_MS } from "@/lib/process/time";
import { mailContent } from "./compose";
import { canSendMail } from "./outbox";

// Longer than a delivery can take. If an instance is killed, another sends its mail after this.
const LEASE_MS = 30 * SECOND_MS;
const BATCH_SIZE = 5;
const GIVE_UP_AFTER_MS = 3 * DAY_MS;

const smtpFailure = z.object({
  code: z.string().optional(),
  responseCode: z.number().optional(),
  command: z.string().optional(),
});

export function smtpTransport(url: string): ReturnType<typeof createTransport> {
  const withTimeouts = new URL(url);
  for (const name of ["dnsTimeout", "connectionTimeout", "greetingTimeout", "socketTimeout"]) {
    if (!withTimeouts.searchParams.has(name))
      withTimeouts.searchParams.set(name, String(OUTSIDE_CALL_TIMEOUT_MS));
  }
  return createTransport(withTimeouts.href);
}

/** Sends what is due, at least once each. Several instances may run this together. */
export async function deliverDueMail(stop?: AbortSignal): Promise<void> {
  while (canSendMail() && !stop?.aborted) {
    const batch = await db().$queryRaw<Mail[]>`
      UPDATE "Mail" SET "nextTryAt" = ${fromNow(LEASE_MS)}, tries = tries + 1
      WHERE id = ANY (ARRAY (SELECT id FROM "Mail" WHERE "nextTryAt" <= ${new Date()}
                             ORDER BY "nextTryAt" LIMIT ${BATCH_SIZE} FOR UPDATE SKIP LOCKED))
      RETURNING *`;
    const sent = await Promise.all(batch.map(deliver));
    if (!sent.includes(true)) return;
  }
}

async function deliver(mail: Mail): Promise<boolean> {
  const content = await unseal("mail", mail.sealedContent, mailContent);
  if (!content) return postpone(mail, "Sealed with a secret that is not in FOYER_SECRET", false);
  const { SMTP_URL = "", MAIL_FROM, FOYER_ORIGIN } = config();
  try {
    await smtpTransport(SMTP_URL).sendMail({
      ...content,
      from: MAIL_FROM,
      to: { name: "", address: mail.recipient },
      // The same on every try, so that a mailbox can drop a duplicate.
      messageId: `<${mail.id}@${FOYER_ORIGIN.hostname}>`,
      headers: { "Auto-Submitted": "auto-generated" },
    });
  } catch (error) {
    const { code, responseCode = 0, command } = smtpFailure.safeParse(error).data ?? {};
    const isRecipientRefused = responseCode >= 500 && command === "RCPT TO";
    return postpone(
      mail,
      [code ?? "ESMTP", responseCode, command].filter(Boolean).join(" "),
      isRecipientRefused,
    );
  }
  await db().mail.deleteMany({ where: { id: mail.id } });
  return true;
}

async function postpone(mail: Mail, lastError: string, isFinal: boolean): Promise<false> {
  const ageMs = Date.now() - mail.createdAt.getTime();
  const longestPauseMs = ageMs < HOUR_MS ? 15 * SECOND_MS : 5 * MINUTE_MS;
  const pauseMs = Math.min(2 ** (mail.tries - 1) * SECOND_MS, longestPauseMs);
  const nextTryAt = isFinal || ageMs > GIVE_UP_AFTER_MS ? null : fromNow(pauseMs);
  log().warn({ mailId: mail.id, tries: mail.tries, reason: lastError, nextTryAt }, "mail was not delivered");
  await db().mail.updateMany({ where: { id: mail.id }, data: { lastError, nextTryAt } });
  return false;
}
