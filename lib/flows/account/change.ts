import { transaction, type Transaction } from "@/lib/platform/db/client";
import type { User } from "@/lib/platform/db/generated/client";
import type { Client } from "@/lib/platform/http/client";
import { FoyerError } from "@/lib/platform/http/errors";
import { requireNotice, type AnnouncedChange } from "@/lib/domain/mail/notice-limit";
import type { ActiveSession } from "@/lib/domain/sessions/load";
import { lockUser } from "@/lib/domain/users/lock";

/** The person behind a change. It always comes from a session, never from a request's fields. */
export interface Owner {
  userId: string;
  sessionId: string;
  address: string;
}

/** One change to one's own account. The session is checked again under the lock, as a reset may have ended it. */
export function changeAccount<Result>(
  owner: Owner,
  change: (tx: Transaction, user: User) => Promise<Result>,
): Promise<Result> {
  return transaction(async (tx) => {
    const user = await lockUser(tx, { id: owner.userId });
    const isSignedIn = (await tx.session.count({ where: { id: owner.sessionId } })) > 0;
    if (user?.status !== "active" || !isSignedIn) throw new FoyerError("UNAUTHENTICATED");
    return change(tx, user);
  });
}

/** A change that mails the owner, and so counts against a limit. */
export function changeAndAnnounce<Result>(
  owner: Owner,
  kind: AnnouncedChange,
  change: (tx: Transaction, user: User) => Promise<Result>,
): Promise<Result> {
  return changeAccount(owner, async (tx, user) => {
    await requireNotice(tx, user, kind);
    return change(tx, user);
  });
}

export function ownerOf(session: ActiveSession, { address }: Client): Owner {
  return { userId: session.user.id, sessionId: session.id, address };
}
