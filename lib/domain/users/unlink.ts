import { recordEvent, type AuditEntry } from "@/lib/domain/audit/events";
import type { Transaction } from "@/lib/platform/db/client";
import type { Identity, User } from "@/lib/platform/db/generated/client";
import { queueMail } from "@/lib/domain/mail/outbox";
import { providerName } from "@/lib/domain/providers/registry";
import { rememberFormerIdentity } from "./former-identities";
import { removeIdentities } from "./identities";

/** Whoever holds the identity is shut out: its sessions and tokens end, and linking it again takes proof. */
export async function unlinkIdentity(
  tx: Transaction,
  user: User,
  identity: Identity,
  by: Pick<AuditEntry, "actor" | "address" | "person">,
  keepSessionId?: string,
): Promise<void> {
  const [userId, { provider }] = [user.id, identity];
  await removeIdentities(tx, { id: identity.id });
  await rememberFormerIdentity(tx, user, identity);
  await tx.session.deleteMany({
    where: {
      userId,
      id: keepSessionId && { not: keepSessionId },
      // A session of version 1 knows only its provider.
      OR: [{ identityId: identity.id }, { identityId: null, method: provider }],
    },
  });
  await tx.attempt.deleteMany({ where: { userId } });
  await recordEvent(tx, { type: "provider-unlinked", ...by, userId, detail: { provider } });
  await queueMail(tx, user, { template: "providerUnlinked", values: { provider: providerName(provider) } });
}
