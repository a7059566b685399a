import { recordEvent } from "@/lib/domain/audit/events";
import { db, transaction } from "@/lib/platform/db/client";
import type { Browser, Client } from "@/lib/platform/http/client";
import { requireLink, sendLink, type LinkKind } from "@/lib/domain/mail/links";
import { renewNotices } from "@/lib/domain/mail/notice-limit";
import { permitMailRequest, queueMail } from "@/lib/domain/mail/outbox";
import { hashPassword } from "@/lib/domain/methods/password/hashing";
import { checkNewPassword } from "@/lib/domain/methods/password/policy";
import { hubUrl } from "@/lib/domain/network/return-to";
import { HOUR_MS } from "@/lib/platform/process/time";
import { BY_MAIL, doubtAboutMailbox, needsAuthority } from "@/lib/domain/users/address-proof";
import { yieldToMailbox } from "@/lib/domain/users/claim";
import { distrustWaysIn, waysInOf } from "@/lib/domain/users/credentials";
import { requireEmail } from "@/lib/domain/users/email";
import { linkedProviderNames } from "@/lib/domain/users/identities";
import { replacePassword } from "@/lib/domain/users/replace-password";
import { attemptSchema, type Attempt, type Choices } from "./attempt";
import { redeemLink, signInByMail } from "./by-mail";
import type { SignIn } from "./finish";
import { activate, ownSignUp, signUpOnTheSpot } from "./password-sign-up";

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
    const doubt = await doubtAboutMailbox(tx, user.id);
    if (doubt === "ADDRESS_CONTESTED") {
      // No name: the reader is not the account's owner.
      const letter = { template: "addressContested", actionUrl: hubUrl("/login") } as const;
      return queueMail(tx, { ...user, name: null, locale: attempt.locale }, letter);
    }
    if (doubt) return;
    // A reset removes the providers of an account whose address was never proved, so they are not promised.
    const providers = user.emailVerified ? await linkedProviderNames(tx, user) : "";
    const template = user.passwordHash || !providers ? "resetPassword" : "addPassword";
    await sendLink(
      tx,
      resetLink,
      user,
      { template, values: { providers, mayAsk: String(needsAuthority(user)) } },
      attempt,
    );
  });
}

/** `choices` are for a pending account, whose sign-up may have been a stranger's. */
export async function resetPassword(
  token: string,
  password: string,
  choices: Choices,
  browser: Browser,
): Promise<SignIn> {
  const link = await requireLink(resetLink, token);
  await checkNewPassword(password, await db().user.findUniqueOrThrow({ where: { id: link.userId } }));
  const passwordHash = await hashPassword(password);

  const user = await transaction(async (tx) => {
    const owner = await redeemLink(tx, link);
    if (owner.status === "pending") {
      const signUp = (await ownSignUp(tx, owner.id, browser)) ?? signUpOnTheSpot(choices, browser);
      return activate(tx, owner, { ...signUp, passwordHash }, browser);
    }
    await yieldToMailbox(tx, owner, BY_MAIL);
    // A former holder of the address may have linked an identity.
    if (needsAuthority(owner)) await distrustWaysIn(tx, owner);
    await renewNotices(tx, owner);
    await recordEvent(tx, { type: "password-reset", userId: owner.id, address: browser.address });
    return replacePassword(tx, owner, passwordHash);
  });
  const reviewsWaysIn = (await waysInOf(db(), user)).some(({ kind }) => kind !== "password");
  return signInByMail(user, { ...link.state, reviewsWaysIn }, browser);
}
