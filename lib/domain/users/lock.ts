import type { Transaction } from "@/lib/platform/db/client";
import type { Identity, User } from "@/lib/platform/db/generated/client";
import { sql } from "@/lib/platform/db/prepared";

/**
 * Reads a user and holds off other changes to them, so that what is checked stays true until the commit.
 * It locks by writing the row as it is, which tells a sign-in that read it earlier to look again.
 */
export async function lockUser(
  tx: Transaction,
  by: { id: string } | { email: string },
): Promise<User | undefined> {
  const where = "id" in by ? sql`id = ${by.id}::uuid` : sql`email = ${by.email}`;
  const [user] = await tx.$queryRaw<User[]>`
    UPDATE "User" SET "lastSignInAt" = "lastSignInAt" WHERE ${where} RETURNING *`;
  return user;
}

export type KnownIdentity = Pick<
  Identity,
  "id" | "provider" | "email" | "needsProof" | "isDisabled" | "tokensRevokedAt"
>;

/** For a sign-in, which changes no gate's answer, so unlike `lockUser` it leaves the row unwritten. */
export async function lockUserBySubject(
  tx: Transaction,
  provider: string,
  subject: string,
): Promise<{ user: User; identity: KnownIdentity } | undefined> {
  type Row = User &
    Omit<KnownIdentity, "id" | "provider" | "email"> & { identityId: string; identityEmail: string | null };
  const [row] = await tx.$queryRaw<Row[]>`
    SELECT u.*, i.id AS "identityId", i.email AS "identityEmail", i."needsProof", i."isDisabled", i."tokensRevokedAt"
    FROM "User" u JOIN "Identity" i ON i."userId" = u.id
    WHERE i.provider = ${provider} AND i.subject = ${subject} FOR NO KEY UPDATE`;
  if (!row) return undefined;
  const { identityId: id, identityEmail: email, needsProof, isDisabled, tokensRevokedAt, ...user } = row;
  return { user, identity: { id, provider, email, needsProof, isDisabled, tokensRevokedAt } };
}
