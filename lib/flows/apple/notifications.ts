import { z } from "zod";
import { recordEvent } from "@/lib/domain/audit/events";
import { transaction } from "@/lib/platform/db/client";
import { parseJson } from "@/lib/platform/http/input";
import { verifyAppleJwt } from "@/lib/domain/providers/apple/tokens";
import { subjectClaim } from "@/lib/domain/methods/proof";
import { appleAudiences } from "@/lib/domain/providers/apple/client";

const notification = z.object({
  iat: z.number().min(0).max(1e11),
  // Apple documents an object and sends a string that holds one.
  events: z.preprocess(
    (events) => (typeof events === "string" ? parseJson(events) : events),
    z.object({ type: z.string(), sub: subjectClaim }),
  ),
});

export async function handleAppleNotification(payload: string): Promise<void> {
  const { iat, events } = await verifyAppleJwt(payload, appleAudiences("app"), notification);
  // Whatever began later is out of this notification's reach, so replaying it does nothing.
  const createdAt = { lt: new Date((iat + 1) * 1000) };

  await transaction(async (tx) => {
    const identity = await tx.identity.findFirst({
      where: { provider: "apple", subject: events.sub, createdAt },
    });
    if (!identity) return;
    const { id, userId } = identity;
    const endAppleSessions = (): Promise<unknown> =>
      tx.session.deleteMany({ where: { userId, method: "apple", createdAt } });

    switch (events.type) {
      case "email-disabled":
      case "email-enabled":
        await tx.identity.update({ where: { id }, data: { mailDisabled: events.type === "email-disabled" } });
        break;
      case "consent-revoked":
        // The subject survives a new consent, so the identity stays and leads back to the same account.
        await endAppleSessions();
        await tx.identity.updateMany({ where: { id, lastSignInAt: createdAt }, data: { sealedGrant: null } });
        break;
      case "account-delete":
      case "account-deleted":
        await endAppleSessions();
        await tx.identity.delete({ where: { id } });
        await recordEvent(tx, {
          type: "provider-unlinked",
          userId,
          actor: "Apple",
          detail: { provider: "apple" },
        });
    }
  });
}
