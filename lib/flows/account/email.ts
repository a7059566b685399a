import { z } from "zod";
import { openInvitationsFor } from "@/lib/domain/access/invitations";
import type { Browser } from "@/lib/platform/http/client";
import { FoyerError } from "@/lib/platform/http/errors";
import { consumeLink, requireLink, sendLink, type LinkKind } from "@/lib/domain/mail/links";
import { permitMailRequest, queueMail } from "@/lib/domain/mail/outbox";
import { DAY_MS } from "@/lib/platform/process/time";
import { BY_MAIL, markProved } from "@/lib/domain/users/address-proof";
import { changeEmail, holderOf } from "@/lib/domain/users/change-email";
import { requireEmail } from "@/lib/domain/users/email";
import { changeAccount, changeAndAnnounce, type Owner } from "./change";

export const emailChangeLink: LinkKind<null> = {
  purpose: "email-change",
  page: "/verify-email",
  lifetimeMs: DAY_MS,
  state: z.null(),
};

/** Whether the address is taken shows only to someone who can read its mail. */
export async function requestEmailChange(owner: Owner, typedEmail: string, browser: Browser): Promise<void> {
  const email = requireEmail(typedEmail);
  await permitMailRequest("email-change", email, browser);
  await changeAndAnnounce(owner, "email", async (tx, user) => {
    if (email === user.email && user.emailVerified && (await openInvitationsFor(tx, email)).length === 0)
      throw new FoyerError("EMAIL_UNCHANGED", { field: "email" });
    await tx.mailLink.deleteMany({ where: { userId: user.id, purpose: emailChangeLink.purpose } });
    // No name: the address may be a stranger's.
    await sendLink(tx, emailChangeLink, { ...user, name: null, email }, { template: "confirmEmail" }, null);
    if (email !== user.email)
      await queueMail(tx, user, { template: "emailChangeRequested", values: { email } });
  });
}

/** Takes the owner's session as well as the link, so that a mistyped address gives its reader nothing. */
export async function confirmEmailChange(owner: Owner, token: string): Promise<void> {
  const link = await requireLink(emailChangeLink, token);
  if (link.userId !== owner.userId) throw new FoyerError("INVALID_LINK");
  await changeAccount(owner, async (tx, user) => {
    await consumeLink(tx, link);
    if (link.email === user.email) return markProved(tx, user, BY_MAIL);
    if (await holderOf(tx, link.email)) throw new FoyerError("EMAIL_TAKEN");
    return changeEmail(tx, user, link.email, BY_MAIL);
  });
}
