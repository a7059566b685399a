// Who may have an account made. Every way in asks here; commands, the console and imports are the operator's own hand.
import { openInvitationsFor } from "@/lib/domain/access/invitations";
import { config } from "@/lib/platform/config/config";
import type { Transaction } from "@/lib/platform/db/client";
import { FoyerError } from "@/lib/platform/http/errors";
import { needsAuthority, type Voucher } from "./address-proof";

export function isAdmittedUninvited(email: string, voucher: Voucher): boolean {
  const { FOYER_SIGNUP, FOYER_SIGNUP_DOMAINS: domains } = config();
  if (FOYER_SIGNUP !== "open") return false;
  return !domains || (voucher.isAuthoritative && domains.includes(email.slice(email.indexOf("@") + 1)));
}

async function isInvited(tx: Transaction, email: string, voucher: Voucher): Promise<boolean> {
  if (!voucher.isAuthoritative && needsAuthority({ isNetworkAdmin: false })) return false;
  const invitations = await openInvitationsFor(tx, email);
  return invitations.some(({ isFromOperator, site }) => isFromOperator || site.admitsInvitees);
}

/** Call in the transaction that makes the account, before its address is marked as proved: that takes the invitation. */
export async function requireAdmission(tx: Transaction, email: string, voucher: Voucher): Promise<void> {
  if (!isAdmittedUninvited(email, voucher) && !(await isInvited(tx, email, voucher)))
    throw new FoyerError("SIGNUP_CLOSED");
}
