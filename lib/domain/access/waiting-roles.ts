import { recordEvent } from "@/lib/domain/audit/events";
import { hexDigest } from "@/lib/platform/crypto/tokens";
import type { Transaction } from "@/lib/platform/db/client";
import type { User } from "@/lib/platform/db/generated/client";

export function rolesWaitingFor(
  tx: Transaction,
  email: string,
): Promise<{ site: string; siteId: string; role: string }[]> {
  return tx.$queryRaw`
    SELECT slug AS site, "siteId", role FROM "WaitingRole" JOIN "Site" ON id = "siteId"
    WHERE "emailDigest" = ${hexDigest(email)} ORDER BY slug`;
}

/** A membership that it meets came from joining, since an admin's decision withdraws the waiting role. */
export async function grantWaitingRoles(tx: Transaction, { id: userId, email }: User): Promise<void> {
  for (const { site, siteId, role } of await rolesWaitingFor(tx, email)) {
    if (!(await withdrawWaitingRole(tx, siteId, email))) continue;
    await tx.membership.upsert({
      where: { siteId_userId: { siteId, userId } },
      create: { siteId, userId, role },
      update: { role, isSelfJoined: false },
    });
    await recordEvent(tx, { type: "member-set", actor: "import", userId, siteId, detail: { site, role } });
  }
}

export async function withdrawWaitingRole(tx: Transaction, siteId: string, email: string): Promise<boolean> {
  return (await tx.waitingRole.deleteMany({ where: { siteId, emailDigest: hexDigest(email) } })).count > 0;
}

/** The address is leaving the person whom the import meant, and its next holder is someone else. */
export async function withdrawWaitingRoles(tx: Transaction, email: string): Promise<void> {
  await tx.waitingRole.deleteMany({ where: { emailDigest: hexDigest(email) } });
}
