import type { Transaction } from "@/lib/db/client";
import type { MailLink, User } from "@/lib/db/generated/client";
import type { Browser } from "@/lib/http/client";
import { FoyerError } from "@/lib/http/errors";
import { consumeLink } from "@/lib/mail/links";
import { rememberSource } from "@/lib/methods/password/familiar";
import { requireOpenByMail } from "@/lib/users/address-proof";
import { lockUser } from "@/lib/users/lock";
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
