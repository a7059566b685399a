import { db } from "@/lib/platform/db/client";
import type { User } from "@/lib/platform/db/generated/client";
import { queryPrepared, raw, sql, type Sql } from "@/lib/platform/db/prepared";
import type { AccountProof, Proof, ProviderProof } from "@/lib/domain/methods/proof";
import { filledProfile } from "@/lib/domain/users/identities";
import { PUBLIC_USER_COLUMNS, type PublicUser } from "@/lib/domain/users/public-user";
import type { Candidate } from "./admission";

/** Someone whose sign-in changes nothing about their account, as read without a lock. */
export interface Returning extends Candidate {
  user: PublicUser & Pick<User, "status">;
  /** Yields the user's `id` and locks them, unless the account has been changed or locked since it was read. */
  ifUnchanged: Sql;
  identityId?: string;
}

type Row<More> = Returning["user"] & { version: string; hasSecondFactor: boolean } & More;

const ACCOUNT_COLUMNS = raw(`
  ${PUBLIC_USER_COLUMNS}, u.status::text, u.xmin::text AS version,
  EXISTS (SELECT FROM "Totp" WHERE "userId" = u.id AND "confirmedAt" IS NOT NULL) AS "hasSecondFactor"`);

// xmin names the transaction that last wrote the row, and `lockUser` writes it. Waiting for a lock is left to
// a transaction: a lone statement would still commit after its request had given up.
const lockVersion = ({ id, version }: Row<unknown>): Sql =>
  sql`SELECT id FROM "User" WHERE id = ${id}::uuid AND xmin::text = ${version} FOR NO KEY UPDATE SKIP LOCKED`;

export function findReturning(proof: Proof): Promise<Returning | undefined> {
  return "subject" in proof ? bySubject(proof) : byAccount(proof);
}

async function byAccount({ method, userId, passwordHash }: AccountProof): Promise<Returning | undefined> {
  if (method !== "password") return undefined;
  const [user] = await queryPrepared<Row<Pick<User, "passwordHash">>>(
    db(),
    sql`SELECT ${ACCOUNT_COLUMNS}, u."passwordHash" FROM "User" u WHERE u.id = ${userId}::uuid`,
  );
  if (user?.passwordHash !== passwordHash) return undefined;
  return { kind: "account", user, hasSecondFactor: user.hasSecondFactor, ifUnchanged: lockVersion(user) };
}

async function bySubject(proof: ProviderProof): Promise<Returning | undefined> {
  if (proof.grant) return undefined;
  const [user] = await queryPrepared<Row<{ identityId: string; identityEmail: string | null }>>(
    db(),
    sql`SELECT ${ACCOUNT_COLUMNS}, i.id AS "identityId", i.email AS "identityEmail"
        FROM "Identity" i JOIN "User" u ON u.id = i."userId"
        WHERE i.provider = ${proof.method} AND i.subject = ${proof.subject} AND NOT i."needsProof" AND NOT i."isDisabled"
          AND (i."tokensRevokedAt" > ${proof.issuedAt ? new Date(proof.issuedAt).toISOString() : null}::timestamptz) IS NOT TRUE`,
  );
  if (!user || filledProfile(user, proof)) return undefined;
  if (proof.verifiedEmail && proof.verifiedEmail !== user.identityEmail) return undefined;

  const ifUnchanged = sql`
    UPDATE "Identity"
    SET name = coalesce(${proof.name}, name), "avatarUrl" = coalesce(${proof.avatarUrl}, "avatarUrl"),
        "lastSignInAt" = ${new Date().toISOString()}::timestamptz
    WHERE id = (SELECT id FROM "Identity" WHERE id = ${user.identityId}::uuid AND "userId" = (${lockVersion(user)})
                FOR NO KEY UPDATE SKIP LOCKED)
    RETURNING "userId" AS id`;
  const { hasSecondFactor, identityId } = user;
  return { kind: "identity", user, hasSecondFactor, ifUnchanged, identityId };
}
