import { unseal } from "@/lib/platform/crypto/seal";
import { db } from "@/lib/platform/db/client";
import { appleGrantSchema } from "@/lib/domain/methods/proof";
import { DAY_MS, fromNow, HOUR_MS, SECOND_MS } from "@/lib/platform/process/time";
import { revokeAppleGrant } from "./code-flow";

const BATCH_SIZE = 20;
const GIVE_UP_AFTER_MS = 30 * DAY_MS;

/** Tells Apple about removed identities. Revoking twice does no harm, so instances need no lock. */
export async function revokeDueAppleGrants(): Promise<void> {
  const due = await db().appleRevocation.findMany({
    where: { nextTryAt: { lte: new Date() } },
    take: BATCH_SIZE,
  });
  for (const { id, sealedGrant, createdAt } of due) {
    const ageMs = Date.now() - createdAt.getTime();
    const nextTryAt = fromNow(Math.min(10 * SECOND_MS + ageMs, HOUR_MS));
    await db().appleRevocation.updateMany({ where: { id }, data: { nextTryAt } });
    const grant = await unseal("apple-grant", sealedGrant, appleGrantSchema);
    if (grant && ageMs < GIVE_UP_AFTER_MS) await revokeAppleGrant(grant);
    await db().appleRevocation.deleteMany({ where: { id } });
  }
}
