import type { Actor } from "@/lib/domain/access/authority";
import { recordEvent } from "@/lib/domain/audit/events";
import { db, transaction, type Transaction } from "@/lib/platform/db/client";
import type { User } from "@/lib/platform/db/generated/client";
import { FoyerError } from "@/lib/platform/http/errors";
import { BY_OPERATOR } from "@/lib/domain/users/address-proof";
import { changeEmail } from "@/lib/domain/users/change-email";
import { deleteUser } from "@/lib/domain/users/delete";
import { typedEmail } from "@/lib/domain/users/email";
import { lockUser } from "@/lib/domain/users/lock";
import { requireStillNetworkAdmin } from "@/lib/domain/users/network-admins";

const MAX_LISTED = 100;

type Party = Pick<User, "id" | "email" | "lastSignInAt">;

export interface Conflict {
  identityId: string;
  email: string;
  createdAt: Date;
  holder: Party;
  identity: { provider: string; user: Party };
}

const party = { select: { id: true, email: true, lastSignInAt: true } } as const;

export function listConflicts(): Promise<Conflict[]> {
  return db().emailConflict.findMany({
    include: { holder: party, identity: { select: { provider: true, user: party } } },
    orderBy: { createdAt: "asc" },
    take: MAX_LISTED,
  });
}

async function close(
  tx: Transaction,
  by: Actor,
  identityId: string,
  outcome: string,
): Promise<{ email: string; userId: string }> {
  const { email, identity } = await tx.emailConflict.delete({
    where: { identityId },
    include: { identity: true },
  });
  await requireStillNetworkAdmin(tx, by);
  await recordEvent(tx, {
    type: "conflict-resolved",
    ...by,
    userId: identity.userId,
    detail: { email, outcome },
  });
  return { email, userId: identity.userId };
}

/** Both accounts stay as they are. */
export async function dismissConflict(by: Actor, identityId: string): Promise<void> {
  await transaction((tx) => close(tx, by, identityId, "kept both"));
}

/** The account that holds the address is deleted, and the identity's user takes the address. Nothing is merged. */
export async function moveConflictedAddress(
  by: Actor,
  identityId: string,
  confirmation: string,
): Promise<void> {
  await transaction(async (tx) => {
    const { email, userId } = await close(tx, by, identityId, "moved the address");
    if (typedEmail(confirmation) !== email) throw new FoyerError("CONFIRMATION_MISMATCH");
    const [user, holder] = [await lockUser(tx, { id: userId }), await lockUser(tx, { email })];
    if (!user || holder?.id === user.id) return;
    if (holder) await deleteUser(tx, holder, by);
    await changeEmail(tx, user, email, BY_OPERATOR, by);
  });
}
