import type { Transaction } from "@/lib/platform/db/client";

export const SIGN_IN_LINK = "sign-in";

/** Ends a user's sessions, with their tokens, the sign-ins that wait at a gate, and a sign-in link that an admin made. */
export async function endUserSessions(
  tx: Transaction,
  userId: string,
  keepSessionId?: string,
): Promise<void> {
  await tx.session.deleteMany({ where: { userId, id: keepSessionId && { not: keepSessionId } } });
  await tx.attempt.deleteMany({ where: { userId } });
  await tx.mailLink.deleteMany({ where: { userId, purpose: SIGN_IN_LINK } });
}

export async function endSessions(tx: Transaction, sessionIds: string[]): Promise<void> {
  if (sessionIds.length > 0) await tx.session.deleteMany({ where: { id: { in: sessionIds } } });
}
