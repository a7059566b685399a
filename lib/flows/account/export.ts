import { exportCredentials } from "@/lib/domain/users/credentials";
import { db } from "@/lib/platform/db/client";

/** Everything held about a person, except the hashes and secrets that would let a reader sign in as them. */
export async function exportAccount(userId: string): Promise<Record<string, unknown>> {
  const { memberships, sessions, auditEvents, avatar, ...user } = await db().user.findUniqueOrThrow({
    where: { id: userId },
    omit: { referredById: true, passwordHash: true, firstHashDigest: true },
    include: {
      sessions: { omit: { userId: true } },
      auditEvents: { omit: { userId: true, actorId: true }, orderBy: { at: "desc" } },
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
  const credentials = await exportCredentials(
    db(),
    await db().user.findUniqueOrThrow({ where: { id: userId } }),
  );
  return {
    exportedAt: new Date(),
    ...credentials,
    user: { ...user, ...credentials.user },
    avatar: avatar && `data:${avatar.contentType};base64,${Buffer.from(avatar.bytes).toString("base64")}`,
    memberships,
    sessions,
    // Which admin acted, and from where, is data about someone else.
    events: auditEvents.map(({ actor, address, ...event }) => ({
      ...event,
      address: actor ? null : address,
    })),
  };
}
