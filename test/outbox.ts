import { afterEach, expect } from "vitest";
import { db, transaction } from "@/lib/platform/db/client";
import { queueMail } from "@/lib/domain/mail/outbox";

export const queued = (recipient: string) => db().mail.findFirst({ where: { recipient } });

export const queueWelcome = (...recipients: string[]) =>
  transaction(async (tx) => {
    for (const email of recipients)
      await queueMail(tx, { email, name: null, locale: "en" }, { template: "welcome" });
  });

export const untilOutboxIsEmpty = (timeout?: number) =>
  expect.poll(() => db().mail.count(), timeout ? { timeout } : {}).toBe(0);

/** The mail once a try at it has failed. */
export async function failedMail(recipient: string) {
  await expect.poll(async () => (await queued(recipient))?.lastError).toBeTruthy();
  return (await queued(recipient))!;
}

export function emptyOutboxAfterEach() {
  afterEach(async () => void (await db().mail.deleteMany()));
}
