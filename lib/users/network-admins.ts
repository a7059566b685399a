import { lockName, type Transaction } from "@/lib/db/client";
import type { User } from "@/lib/db/generated/client";
import { FoyerError } from "@/lib/http/errors";

/** Call before anything that takes a user's powers away. Two admins who remove each other take turns here. */
export async function protectLastNetworkAdmin(tx: Transaction, user: User): Promise<void> {
  if (!user.isNetworkAdmin || user.status !== "active") return;
  await lockName(tx, "network-admins");
  const others = await tx.user.count({
    where: { isNetworkAdmin: true, status: "active", id: { not: user.id } },
  });
  if (others === 0) throw new FoyerError("LAST_NETWORK_ADMIN");
}
