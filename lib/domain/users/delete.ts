import { forgetInvitations } from "@/lib/domain/access/invitations";
import { withdrawWaitingRoles } from "@/lib/domain/access/waiting-roles";
import { forgetInEvents, recordEvent, type Actor } from "@/lib/domain/audit/events";
import type { Transaction } from "@/lib/platform/db/client";
import type { User } from "@/lib/platform/db/generated/client";
import { queueMail } from "@/lib/domain/mail/outbox";
import { hubUrl } from "@/lib/domain/network/return-to";
import { removeIdentities } from "./identities";
import { protectLastNetworkAdmin } from "./network-admins";

/** Everything of the user's goes with them, their own events included. */
export async function deleteUser(tx: Transaction, user: User, by?: Actor): Promise<void> {
  await protectLastNetworkAdmin(tx, user);
  await removeIdentities(tx, { userId: user.id });
  await recordEvent(tx, { type: "account-deleted", ...by, detail: { userId: user.id } });
  await withdrawWaitingRoles(tx, user.email);
  if (user.emailVerified) await forgetInvitations(tx, user);
  await forgetInEvents(tx, user.id);
  await tx.user.delete({ where: { id: user.id } });
  if (user.referredById) {
    // Or signing up and deleting, again and again, would raise the count each time.
    await tx.user.updateMany({
      where: { id: user.referredById, referralCount: { gt: 0 } },
      data: { referralCount: { decrement: 1 } },
    });
  }
  if (user.emailVerified) {
    await queueMail(
      tx,
      { ...user, id: undefined },
      { template: "accountDeleted", actionUrl: hubUrl("/signup") },
    );
  }
}
