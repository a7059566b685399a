import { config } from "@/lib/platform/config/config";
import { seal } from "@/lib/platform/crypto/seal";
import type { Transaction } from "@/lib/platform/db/client";
import { notify } from "@/lib/platform/db/notices";
import type { Client } from "@/lib/platform/http/client";
import { FoyerError } from "@/lib/platform/http/errors";
import { addressBlock } from "@/lib/platform/http/forwarding";
import { accountLimit, addressLimit, spend } from "@/lib/platform/http/limits";
import { composeMail, type Letter, type Reader } from "./compose";
import { hasNoAddress } from "./no-address";

export interface Recipient extends Reader {
  /** Absent when the mail must outlive the account. */
  id?: string;
  email: string;
}

export function canSendMail(): boolean {
  return config().SMTP_URL !== undefined;
}

/** Queued with the change that it reports: both happen or neither, and the mail server is never waited for. */
export async function queueMail(tx: Transaction, recipient: Recipient, letter: Letter): Promise<void> {
  if (!canSendMail() || hasNoAddress(recipient)) return;
  await tx.mail.createMany({
    data: {
      userId: recipient.id,
      recipient: recipient.email,
      template: letter.template,
      sealedContent: await seal("mail", composeMail(recipient, letter)),
      nextTryAt: new Date(),
    },
  });
  await notify(tx, "mail");
}

type MailRequest = "sign-up" | "resend" | "reset" | "account-proof" | "confirm-address" | "email-change";

/** The checks before a mail that a client asks for. They run whether or not the address has an account. */
export async function permitMailRequest(request: MailRequest, email: string, client: Client): Promise<void> {
  if (!canSendMail()) throw new FoyerError("MAIL_DISABLED");
  await spend(
    addressLimit("mailRequests", client.address),
    accountLimit("mailBySource", email, addressBlock(client.address)),
    // By kind, so that strangers can use up the reset mails only by sending the owner working links.
    accountLimit("mailByRecipient", email, request),
  );
}
