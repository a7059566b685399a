import type { Actor } from "@/lib/domain/access/authority";
import { recordEvent } from "@/lib/domain/audit/events";
import { db, transaction } from "@/lib/platform/db/client";
import type { Mail } from "@/lib/platform/db/generated/client";
import { notify } from "@/lib/platform/db/notices";
import { endLoginPause } from "@/lib/domain/mail/login-pause";
import { requireStillNetworkAdmin } from "@/lib/domain/users/network-admins";

const MAX_LISTED = 100;

/** Without the content: it may hold a link that signs its reader in. */
export type FailedMail = Omit<Mail, "sealedContent">;

const hasFailed = { lastError: { not: null } };

export function listFailedMail(): Promise<FailedMail[]> {
  return db().mail.findMany({
    where: hasFailed,
    omit: { sealedContent: true },
    orderBy: { id: "desc" },
    take: MAX_LISTED,
  });
}

/** One mail, or with no id all of them. */
export async function retryMail(by: Actor, id?: string): Promise<void> {
  await transaction(async (tx) => {
    const { count } = await tx.mail.updateMany({
      where: { ...hasFailed, id },
      data: { nextTryAt: new Date(), lastError: null },
    });
    await requireStillNetworkAdmin(tx, by);
    await endLoginPause(tx);
    await recordEvent(tx, { type: "mail-retried", ...by, detail: { count } });
    await notify(tx, "mail");
  });
}

export async function discardMail(by: Actor, id: string): Promise<void> {
  await transaction(async (tx) => {
    const { template } = await tx.mail.delete({ where: { id } });
    await requireStillNetworkAdmin(tx, by);
    await recordEvent(tx, { type: "mail-discarded", ...by, detail: { template } });
  });
}
