import type { Transaction } from "@/lib/platform/db/client";

/** Ends a user's sessions, with their tokens, and the sign-ins that wait at a gate. */
export async function endUserSessions(
  tx: Transaction,
  userId: string,
  keepSessionId?: string,
): Promise<void> {
  await tx.session.deleteMany({ where: { userId, id: keepSessionId && { not: keepSessionId } } });
  await tx.attempt.deleteMany({ where: { userId } });
}

export async function endSessions(tx: Transaction, sessionIds: string[]): Promise<void> {
  if (sessionIds.length > 0) await tx.session.deleteMany({ where: { id: { in: sessionIds } } });
}
