import type { Transaction } from "@/lib/db/client";
import type { User } from "@/lib/db/generated/client";

/** Reads a user and holds off other changes to them, so that what is checked stays true until the commit. */
export async function lockUser(
  tx: Transaction,
  by: { id: string } | { email: string },
): Promise<User | undefined> {
  const [user] = await ("id" in by
    ? tx.$queryRaw<User[]>`SELECT * FROM "User" WHERE id = ${by.id}::uuid FOR NO KEY UPDATE`
    : tx.$queryRaw<User[]>`SELECT * FROM "User" WHERE email = ${by.email} FOR NO KEY UPDATE`);
  return user;
}
