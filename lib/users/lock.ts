import type { Transaction } from "@/lib/db/client";
import type { Identity, Provider, User } from "@/lib/db/generated/client";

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

export type KnownIdentity = Pick<Identity, "id" | "provider" | "email">;

/** Both in one round trip, since every sign-in of a returning person begins here. */
export async function lockUserBySubject(
  tx: Transaction,
  provider: Provider,
  subject: string,
): Promise<{ user: User; identity: KnownIdentity } | undefined> {
  const [row] = await tx.$queryRaw<(User & { identityId: string; identityEmail: string | null })[]>`
    SELECT u.*, i.id AS "identityId", i.email AS "identityEmail"
    FROM "User" u JOIN "Identity" i ON i."userId" = u.id
    WHERE i.provider = ${provider}::"Provider" AND i.subject = ${subject} FOR NO KEY UPDATE`;
  if (!row) return undefined;
  const { identityId: id, identityEmail: email, ...user } = row;
  return { user, identity: { id, provider, email } };
}
