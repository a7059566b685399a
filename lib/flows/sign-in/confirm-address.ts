// A new person whose provider gives no address that counts confirms one by mail. No user exists until they have.
import { permitMailRequest, queueMail } from "@/lib/domain/mail/outbox";
import { hubUrl } from "@/lib/domain/network/return-to";
import { providerName } from "@/lib/domain/providers/registry";
import { requireOpenByMail } from "@/lib/domain/users/address-proof";
import { requireEmail } from "@/lib/domain/users/email";
import { lockUser } from "@/lib/domain/users/lock";
import { db, transaction, type Transaction } from "@/lib/platform/db/client";
import type { Browser } from "@/lib/platform/http/client";
import { FoyerError } from "@/lib/platform/http/errors";
import { finishSignIn, type SignIn } from "./finish";
import { requireAttempt } from "./gates";
import { linkByMailbox } from "./link-by-mail";
import { consumeAttempt, glimpseMailedAddress, park, peekAttempt } from "./waiting-attempts";

/** Looks the same whether or not the address has an account. */
export async function mailAddressConfirmation(
  gateHandle: string,
  typedEmail: string,
  browser: Browser,
): Promise<void> {
  const { attempt, proof } = await requireAttempt("address", gateHandle, browser);
  const email = requireEmail(typedEmail);
  await permitMailRequest("confirm-address", email, browser);
  await transaction(async (tx) => {
    // Tied to this browser. In any other, the reader would be giving their address to whoever asked for the mail.
    const token = await park(
      tx,
      "address-mailed",
      { gateHandle, email, returnTo: attempt.returnTo },
      browser,
    );
    const letter = { template: "confirmAddress", values: { provider: providerName(proof.method) } } as const;
    // No name: the address may be a stranger's.
    await queueMail(
      tx,
      { email, name: null, locale: attempt.locale },
      { ...letter, actionUrl: hubUrl("/signup/address", { token }) },
    );
  });
}

export async function confirmAddress(token: string, browser: Browser): Promise<SignIn> {
  const mailed = await peekAttempt(db(), "address-mailed", token, browser);
  // With none waiting, another tab has used the link.
  if (!mailed)
    throw new FoyerError((await glimpseMailedAddress(db(), token)) ? "WRONG_BROWSER" : "INVALID_STATE");
  const { email, gateHandle } = mailed;
  const waiting = await requireAttempt("address", gateHandle, browser);
  const redeem = async (tx: Transaction): Promise<void> => {
    if (!(await consumeAttempt(tx, token)) || !(await consumeAttempt(tx, gateHandle)))
      throw new FoyerError("INVALID_LINK");
  };

  if ((await db().user.count({ where: { email, status: { not: "pending" } } })) === 0) {
    await transaction(redeem);
    return finishSignIn(waiting.attempt, { ...waiting.proof, confirmedEmail: email }, browser);
  }
  return linkByMailbox(waiting, browser, async (tx) => {
    const owner = await lockUser(tx, { email });
    if (owner?.status !== "active") throw new FoyerError(owner ? "DEACTIVATED" : "INVALID_LINK");
    await requireOpenByMail(tx, owner.id);
    await redeem(tx);
    return owner;
  });
}
