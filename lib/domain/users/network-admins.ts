import type { Actor } from "@/lib/domain/audit/events";
import { lockName, type Transaction } from "@/lib/platform/db/client";
import type { User } from "@/lib/platform/db/generated/client";
import { FoyerError } from "@/lib/platform/http/errors";

/** Call before anything that takes a user's powers away. Two admins who remove each other take turns here. */
export async function protectLastNetworkAdmin(tx: Transaction, user: User): Promise<void> {
  if (!user.isNetworkAdmin || user.status !== "active") return;
  await lockName(tx, "network-admins");
  const others = await tx.user.count({
    where: { isNetworkAdmin: true, status: "active", id: { not: user.id } },
  });
  if (others === 0) throw new FoyerError("LAST_NETWORK_ADMIN");
}

export async function requireStillSignedIn(tx: Transaction, sessionId: string): Promise<void> {
  if ((await tx.session.count({ where: { id: sessionId } })) === 0) throw new FoyerError("UNAUTHENTICATED");
}

/** Call once the thing to be changed is locked: an admin may have been demoted or signed out while they waited. */
export async function requireStillNetworkAdmin(tx: Transaction, { person }: Actor): Promise<void> {
  // The command line has the database, and so all that there is.
  if (!person) return;
  await lockName(tx, "network-admins");
  const where = { id: person.userId, isNetworkAdmin: true, status: "active" } as const;
  if ((await tx.user.count({ where })) === 0)
    throw new FoyerError("FORBIDDEN", { reason: "Your roles have just changed." });
  await requireStillSignedIn(tx, person.sessionId);
}
