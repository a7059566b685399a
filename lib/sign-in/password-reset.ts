import { recordEvent } from "@/lib/audit/events";
import { db, transaction } from "@/lib/db/client";
import type { Browser, Client } from "@/lib/http/client";
import { requireLink, sendLink, type LinkKind } from "@/lib/mail/links";
import { permitMailRequest } from "@/lib/mail/outbox";
import { hashPassword } from "@/lib/methods/password/hashing";
import { checkNewPassword } from "@/lib/methods/password/policy";
import { HOUR_MS } from "@/lib/process/time";
import { claimAccount } from "@/lib/users/claim";
import { requireEmail } from "@/lib/users/email";
import { linkedProviderNames } from "@/lib/users/identities";
import { replacePassword } from "@/lib/users/replace-password";
import { attemptSchema, type Attempt } from "./attempt";
import { redeemLink, signInByMail } from "./by-mail";
import type { SignIn } from "./finish";
import { activate, findSignUp } from "./password-sign-up";

export const resetLink: LinkKind<Attempt> = {
  purpose: "reset",
  page: "/reset-password",
  lifetimeMs: HOUR_MS,
  state: attemptSchema,
};

/** Looks the same to the caller whether or not the address has an account. */
export async function requestPasswordReset(
  typedEmail: string,
  attempt: Attempt,
  client: Client,
): Promise<void> {
  const email = requireEmail(typedEmail);
  await permitMailRequest("reset", email, client);
  await transaction(async (tx) => {
    const user = await tx.user.findUnique({ where: { email, status: { not: "deactivated" } } });
    if (!user) return;
    // A reset removes the providers of an account whose address was never proved, so they are not promised.
    const providers = user.emailVerified ? await linkedProviderNames(tx, user) : "";
    const template = user.passwordHash || !providers ? "resetPassword" : "addPassword";
    await sendLink(tx, resetLink, user, { template, values: { providers } }, attempt);
  });
}

export async function resetPassword(token: string, password: string, browser: Browser): Promise<SignIn> {
  const link = await requireLink(resetLink, token);
  await checkNewPassword(password, await db().user.findUniqueOrThrow({ where: { id: link.userId } }));
  const passwordHash = await hashPassword(password);

  const user = await transaction(async (tx) => {
    const owner = await redeemLink(tx, link);
    if (owner.status === "pending")
      return activate(tx, owner, await findSignUp(tx, owner.id, browser), passwordHash, browser);
    if (!owner.emailVerified) await claimAccount(tx, owner);
    await recordEvent(tx, { type: "password-reset", userId: owner.id, address: browser.address });
    return replacePassword(tx, owner, passwordHash);
  });
  return signInByMail(user, link.state, browser);
}
