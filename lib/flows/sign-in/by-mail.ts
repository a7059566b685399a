import type { Transaction } from "@/lib/platform/db/client";
import type { MailLink, User } from "@/lib/platform/db/generated/client";
import type { Browser } from "@/lib/platform/http/client";
import { FoyerError } from "@/lib/platform/http/errors";
import { consumeLink } from "@/lib/domain/mail/links";
import { rememberSource } from "@/lib/domain/methods/password/known-sources";
import { requireOpenByMail } from "@/lib/domain/users/address-proof";
import { lockUser } from "@/lib/domain/users/lock";
import type { Attempt } from "./attempt";
import { finishSignIn, type SignIn } from "./finish";

/** Uses a mailed link up and gives the account whose current address it proves. */
export async function redeemLink(tx: Transaction, link: MailLink): Promise<User> {
  const user = await lockUser(tx, { id: link.userId });
  if (user?.status === "deactivated") throw new FoyerError("DEACTIVATED");
  if (user?.email !== link.email) throw new FoyerError("INVALID_LINK");
  await requireOpenByMail(tx, user.id);
  await consumeLink(tx, link);
  return user;
}

/** A proved mailbox is a method like any other: the second factor still applies. */
export async function signInByMail(user: User, attempt: Attempt, browser: Browser): Promise<SignIn> {
  await rememberSource(user.id, browser);
  // The link may be opened in another browser than the one that asked for it, whose sessions are not ours to end.
  const here = { ...attempt, replacesSessionIds: [] };
  return finishSignIn(here, { method: "mail", userId: user.id, passwordHash: user.passwordHash }, browser);
}
