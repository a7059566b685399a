import { recordEvent, type AuditEntry } from "@/lib/audit/events";
import type { Transaction } from "@/lib/db/client";
import type { User } from "@/lib/db/generated/client";
import { queueMail } from "@/lib/mail/outbox";
import { hubUrl } from "@/lib/network/return-to";
import { removeIdentities } from "./identities";
import { protectLastNetworkAdmin } from "./network-admins";

/** Everything of the user's goes with them, their own events included. */
export async function deleteUser(
  tx: Transaction,
  user: User,
  by: Pick<AuditEntry, "actor" | "address"> = {},
): Promise<void> {
  await protectLastNetworkAdmin(tx, user);
  await removeIdentities(tx, { userId: user.id });
  // What admins did stays on record, under the id alone.
  await tx.$executeRaw`
    UPDATE "AuditEvent" SET "userId" = NULL, detail = detail - 'email' || jsonb_build_object('userId', "userId")
    WHERE "userId" = ${user.id}::uuid AND actor IS NOT NULL`;
  await tx.user.delete({ where: { id: user.id } });
  await recordEvent(tx, { type: "account-deleted", ...by, detail: { userId: user.id } });
  if (user.emailVerified) {
    await queueMail(
      tx,
      { ...user, id: undefined },
      { template: "accountDeleted", actionUrl: hubUrl("/signup") },
    );
  }
}
