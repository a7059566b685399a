import { recordEvent } from "@/lib/domain/audit/events";
import { db, transaction } from "@/lib/platform/db/client";
import type { ProviderProof } from "@/lib/domain/methods/proof";
import { hasChangedHands } from "./address-proof";
import { lockUser } from "./lock";

/**
 * Remembers that the provider that runs a mailbox has given it to someone new. It commits by itself, because
 * the news holds even if the newcomer's request is then refused.
 */
export async function noticeNewcomer(proof: ProviderProof): Promise<void> {
  const { verifiedEmail: email, method: provider, subject, name } = proof;
  if (!email || !proof.isAuthoritative) return;
  const holder = await db().user.findUnique({ where: { email } });
  if (!holder || !(await hasChangedHands(db(), holder, proof))) return;

  await transaction(async (tx) => {
    const user = await lockUser(tx, { email });
    if (!user || !(await hasChangedHands(tx, user, proof))) return;
    const [userId, newcomer] = [user.id, { provider, subject, name, createdAt: new Date() }];
    if (await tx.addressContest.findFirst({ where: { userId, provider, subject } })) return;
    await tx.addressContest.upsert({ where: { userId }, create: { userId, ...newcomer }, update: newcomer });
    await recordEvent(tx, { type: "address-contested", userId, detail: { provider } });
  });
}
