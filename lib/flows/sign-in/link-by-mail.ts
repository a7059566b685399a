import { z } from "zod";
import { db, transaction, type Transaction } from "@/lib/platform/db/client";
import type { User } from "@/lib/platform/db/generated/client";
import type { Browser } from "@/lib/platform/http/client";
import { FoyerError } from "@/lib/platform/http/errors";
import { requireLink, sendLink, type LinkKind } from "@/lib/domain/mail/links";
import { permitMailRequest } from "@/lib/domain/mail/outbox";
import { providerName } from "@/lib/domain/providers/registry";
import { BY_MAIL, requireOpenByMail } from "@/lib/domain/users/address-proof";
import { yieldToMailbox } from "@/lib/domain/users/claim";
import { redeemLink, signInByMail } from "./by-mail";
import type { SignIn } from "./finish";
import { requireAttempt } from "./gates";
import { ATTEMPT_LIFETIME_MS, consumeAttempt, park, peekAttempt, type Parked } from "./waiting-attempts";

export const accountProofLink: LinkKind<{ handle: string }> = {
  purpose: "account-proof",
  page: "/verify-email",
  lifetimeMs: ATTEMPT_LIFETIME_MS,
  state: z.object({ handle: z.string() }),
};

/** For someone at the link gate who has no other way into their account at hand. */
export async function mailAccountProof(handle: string, browser: Browser): Promise<void> {
  const { userId, proof } = await requireAttempt("link", handle, browser);
  const user = await db().user.findUniqueOrThrow({ where: { id: userId } });
  await requireOpenByMail(db(), userId);
  await permitMailRequest("account-proof", user.email, browser);
  const letter = { template: "accountProof", values: { provider: providerName(proof.method) } } as const;
  await transaction((tx) => sendLink(tx, accountProofLink, user, letter, { handle }));
}

export async function proveAccountByMail(token: string, browser: Browser): Promise<SignIn> {
  const link = await requireLink(accountProofLink, token);
  // In any other browser, the owner would be linking the provider account of whoever asked for the mail.
  const waiting = await peekAttempt(db(), "link", link.state.handle, browser);
  if (!waiting) throw new FoyerError("WRONG_BROWSER");

  return linkByMailbox(waiting, browser, async (tx) => {
    const owner = await redeemLink(tx, link);
    if (!(await consumeAttempt(tx, link.state.handle))) throw new FoyerError("INVALID_LINK");
    return owner;
  });
}

/** Signs in to the account whose mailbox `redeem` shows to be this browser's, and links the identity that waits. */
export async function linkByMailbox(
  { attempt, proof }: Omit<Parked<"link">, "userId">,
  browser: Browser,
  redeem: (tx: Transaction) => Promise<User>,
): Promise<SignIn> {
  const { user, handle } = await transaction(async (tx) => {
    const user = await yieldToMailbox(tx, await redeem(tx), BY_MAIL);
    // Parked only now, because a claim ends every attempt on the account.
    return { user, handle: await park(tx, "link", { attempt, proof, userId: user.id }, browser) };
  });
  return signInByMail(user, { ...attempt, link: handle }, browser);
}
