import type { Transaction } from "@/lib/platform/db/client";
import type { Identity, User } from "@/lib/platform/db/generated/client";

// Any one of a provider's is enough to make its next subject prove the account, so old ones add little.
const MAX_PER_PROVIDER = 20;

/** Keeps this subject, and whoever gets its address next, from being linked by address alone. */
export async function rememberFormerIdentity(
  tx: Transaction,
  user: User,
  { provider, subject, email }: Pick<Identity, "provider" | "subject" | "email">,
): Promise<void> {
  const key = { userId: user.id, provider, subject };
  const address = (email ?? user.email) === user.email ? user.email : undefined;
  await tx.formerIdentity.upsert({
    where: { userId_provider_subject: key },
    create: { ...key, email: address },
    update: { email: address },
  });
  await tx.$executeRaw`
    DELETE FROM "FormerIdentity" WHERE ctid = ANY (ARRAY (
      SELECT ctid FROM "FormerIdentity" WHERE "userId" = ${user.id}::uuid AND provider = ${provider}
      ORDER BY email IS NULL, "createdAt" DESC OFFSET ${MAX_PER_PROVIDER}))`;
}
