// Cross-Account Protection: what the hub does when Google reports on an account.
import { recordEvent, type EventType } from "@/lib/domain/audit/events";
import {
  EVENT_MEMORY_MS,
  EVENT_TYPES,
  verifySecurityReport,
  type SecurityEvent,
} from "@/lib/domain/providers/google/security-events";
import { endUserSessions } from "@/lib/domain/sessions/revoke";
import { lockUser } from "@/lib/domain/users/lock";
import { hashToken } from "@/lib/platform/crypto/tokens";
import { transaction, type Transaction } from "@/lib/platform/db/client";
import type { Identity } from "@/lib/platform/db/generated/client";
import { singleLine } from "@/lib/platform/http/input";
import { DAY_MS, fromNow } from "@/lib/platform/process/time";

const provider = "google";
const RECENTLY_UNLINKED_MS = 30 * DAY_MS;

export async function receiveSecurityEvents(token: string): Promise<void> {
  const { id, issuedAt, events } = await verifySecurityReport(token);
  // It could be a repeat of one that has been forgotten.
  if (issuedAt < fromNow(-EVENT_MEMORY_MS)) return;

  await transaction(async (tx) => {
    const { count: isNew } = await tx.providerEvent.createMany({
      data: { provider, hash: hashToken(id) },
      skipDuplicates: true,
    });
    if (!isNew) return;
    for (const event of events) {
      await shutOutWhereUnlinked(tx, event);
      const identity = event.subject && (await lockIdentity(tx, event.subject.sub));
      await recordEvent(tx, {
        type: await act(tx, event, identity, issuedAt),
        userId: identity?.userId,
        actor: "Google",
        detail: {
          provider,
          event: singleLine(event.type.split("/").at(-1)),
          reason: singleLine(event.reason),
          state: singleLine(event.state),
        },
      });
    }
  });
}

async function lockIdentity(tx: Transaction, subject: string): Promise<Identity | undefined> {
  const found = await tx.identity.findFirst({ where: { provider, subject } });
  if (!found) return undefined;
  await lockUser(tx, { id: found.userId });
  // Another event may have changed it while this one waited for the lock.
  return (await tx.identity.findUnique({ where: { id: found.id } })) ?? undefined;
}

/** An intruder may unlink the account that let them in. Hijackings only: a former holder can cause the other events at will. */
async function shutOutWhereUnlinked(
  tx: Transaction,
  { type, reason, subject }: SecurityEvent,
): Promise<void> {
  if (type !== EVENT_TYPES.accountDisabled || reason !== "hijacking" || !subject) return;
  const key = { provider, subject: subject.sub };
  const unlinked = await tx.formerIdentity.findMany({
    where: { ...key, createdAt: { gt: fromNow(-RECENTLY_UNLINKED_MS) }, user: { identities: { none: key } } },
    orderBy: { userId: "asc" },
  });
  for (const { userId } of unlinked) {
    if (!(await lockUser(tx, { id: userId }))) continue;
    await endSessionsAndLinks(tx, userId);
    await recordEvent(tx, {
      type: "provider-reported-hijacking",
      userId,
      actor: "Google",
      detail: { provider },
    });
  }
}

/** Follows Google's table, and returns what the audit log calls the outcome. */
async function act(
  tx: Transaction,
  { type, reason }: SecurityEvent,
  identity: Identity | undefined,
  issuedAt: Date,
): Promise<EventType> {
  if (type === EVENT_TYPES.verification) return "provider-stream-tested";
  if (!identity) return "provider-reported";
  switch (type) {
    case EVENT_TYPES.sessionsRevoked:
    case EVENT_TYPES.tokensRevoked:
      await shutOut(tx, identity, issuedAt);
      return "provider-ended-sessions";
    case EVENT_TYPES.accountDisabled:
      if (reason === "bulk-account") return "provider-warned";
      if (reason !== "hijacking") return setDisabled(tx, identity, true, issuedAt);
      await shutOut(tx, identity, issuedAt);
      return "provider-reported-hijacking";
    case EVENT_TYPES.accountEnabled:
      return setDisabled(tx, identity, false, issuedAt);
    case EVENT_TYPES.credentialChangeRequired:
      return "provider-warned";
    default:
      return "provider-reported";
  }
}

/** Sessions of every method end: whoever had the Google account may have read its mail, or added a way in. */
async function endSessionsAndLinks(tx: Transaction, userId: string): Promise<void> {
  await endUserSessions(tx, userId);
  await tx.mailLink.deleteMany({ where: { userId } });
}

async function shutOut(
  tx: Transaction,
  { id, userId, tokensRevokedAt }: Identity,
  issuedAt: Date,
): Promise<void> {
  await endSessionsAndLinks(tx, userId);
  const revokedAt = new Date(Math.min(issuedAt.getTime(), Date.now()));
  if (!tokensRevokedAt || tokensRevokedAt < revokedAt)
    await tx.identity.update({ where: { id }, data: { tokensRevokedAt: revokedAt } });
}

async function setDisabled(
  tx: Transaction,
  { id, statusReportedAt }: Identity,
  isDisabled: boolean,
  issuedAt: Date,
): Promise<EventType> {
  if (statusReportedAt && issuedAt < statusReportedAt) return "provider-reported";
  await tx.identity.update({ where: { id }, data: { isDisabled, statusReportedAt: issuedAt } });
  return isDisabled ? "provider-disabled" : "provider-enabled";
}
