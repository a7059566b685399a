import { recordEvent, type Actor, type EventType } from "@/lib/domain/audit/events";
import { transaction, type Transaction } from "@/lib/platform/db/client";
import type { User } from "@/lib/platform/db/generated/client";
import { FoyerError } from "@/lib/platform/http/errors";
import { requireUser } from "@/lib/domain/users/find";
import { lockUser } from "@/lib/domain/users/lock";
import { requireStillNetworkAdmin } from "@/lib/domain/users/network-admins";

/** One change that a network admin or the command line makes to a user, who is named by id, email or username. */
export function changeUser<Result>(
  by: Actor,
  userName: string,
  type: EventType | undefined,
  change: (tx: Transaction, user: User) => Promise<Result>,
): Promise<Result> {
  return transaction(async (tx) => {
    const user = await lockUser(tx, await requireUser(tx, userName));
    if (!user) throw new FoyerError("USER_NOT_FOUND");
    await requireStillNetworkAdmin(tx, by);
    const result = await change(tx, user);
    if (type) await recordEvent(tx, { type, ...by, userId: user.id });
    return result;
  });
}

/** A pending account's password may be a stranger's, so nothing that an admin does may turn it into a way in. */
export function refusePending(user: User): void {
  if (user.status === "pending") throw new FoyerError("ACCOUNT_INACTIVE");
}
