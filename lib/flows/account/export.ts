import { db } from "@/lib/platform/db/client";

/** Everything held about a person, except the hashes and secrets that would let a reader sign in as them. */
export async function exportAccount(userId: string): Promise<Record<string, unknown>> {
  const {
    identities,
    formerIdentities,
    memberships,
    sessions,
    auditEvents,
    totp,
    avatar,
    passwordHash,
    ...user
  } = await db().user.findUniqueOrThrow({
    where: { id: userId },
    omit: { referredById: true, firstHashDigest: true },
    include: {
      identities: { omit: { userId: true, sealedGrant: true } },
      formerIdentities: { omit: { userId: true } },
      sessions: { omit: { userId: true } },
      auditEvents: { omit: { userId: true, actorId: true }, orderBy: { at: "desc" } },
      totp: { select: { confirmedAt: true } },
      avatar: true,
      memberships: {
        select: {
          site: { select: { slug: true, name: true } },
          role: true,
          metadata: true,
          createdAt: true,
          teams: { select: { teamSlug: true, role: true } },
        },
      },
    },
  });
  return {
    exportedAt: new Date(),
    user: { ...user, hasPassword: passwordHash !== null, twoFactorSince: totp?.confirmedAt ?? null },
    avatar: avatar && `data:${avatar.contentType};base64,${Buffer.from(avatar.bytes).toString("base64")}`,
    identities,
    formerIdentities,
    memberships,
    sessions,
    // Which admin acted, and from where, is data about someone else.
    events: auditEvents.map(({ actor, address, ...event }) => ({
      ...event,
      address: actor ? null : address,
    })),
  };
}
