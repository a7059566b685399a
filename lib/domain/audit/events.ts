import type { Transaction } from "@/lib/platform/db/client";

export const ACCOUNT_EVENT_TYPES = [
  "signed-up",
  "signed-in",
  "signed-out",
  "signed-out-everywhere",
  "provider-linked",
  "provider-unlinked",
  "provider-ended-sessions",
  "provider-reported-hijacking",
  "provider-disabled",
  "provider-enabled",
  "provider-warned",
  "provider-reported",
  "email-changed",
  "email-conflict",
  "address-contested",
  "password-set",
  "password-reset",
  "totp-enabled",
  "totp-disabled",
  "recovery-codes-renewed",
  "recovery-code-used",
  "refresh-token-reused",
  "account-deleted",
] as const;

export const ADMIN_EVENT_TYPES = [
  "user-created",
  "users-imported",
  "deactivated",
  "reactivated",
  "admin-granted",
  "admin-revoked",
  "metadata-changed",
  "site-created",
  "site-changed",
  "site-deleted",
  "host-added",
  "host-removed",
  "key-rotated",
  "invited",
  "invitation-withdrawn",
  "invitation-taken",
  "member-set",
  "member-removed",
  "role-defined",
  "role-deleted",
  "team-saved",
  "team-deleted",
  "team-member-set",
  "team-member-removed",
  "conflict-resolved",
  "address-vouched",
  "address-freed",
  "sign-in-link-made",
  "mail-retried",
  "mail-discarded",
  "audit-exported",
  "provider-stream-tested",
] as const;

export type EventType = (typeof ACCOUNT_EVENT_TYPES)[number] | (typeof ADMIN_EVENT_TYPES)[number];

/** Who does something, as the audit log names them. */
export interface Actor {
  actor: string;
  address?: string;
  /** Set for a person, whose powers can end while their request is under way. */
  person?: { userId: string; sessionId: string };
}

export interface AuditEntry extends Partial<Actor> {
  type: EventType;
  userId?: string;
  siteId?: string;
  detail?: Record<string, string | number | boolean | null>;
}

/** Written in the transaction of the change, so that the log and the data cannot disagree. */
export async function recordEvent(tx: Transaction, entry: AuditEntry): Promise<void> {
  const { type, userId, siteId, actor, person, address, detail } = entry;
  await tx.auditEvent.createMany({
    data: { type, userId, siteId, actor, actorId: person?.userId, address, detail },
  });
}

/** An invitation's events name only an address. Once that is a user's, they are that user's, and are forgotten with them. */
export async function attachInvitationEvents(tx: Transaction, userId: string, email: string): Promise<void> {
  await tx.$executeRaw`
    UPDATE "AuditEvent" SET "userId" = ${userId}::uuid
    WHERE type IN ('invited', 'invitation-withdrawn') AND "userId" IS NULL AND detail ->> 'email' = ${email}`;
}

/** What a user did as an admin, and what admins did to them, outlives their account under their id alone. */
export async function forgetInEvents(tx: Transaction, userId: string): Promise<void> {
  await tx.auditEvent.updateMany({
    where: { actorId: userId },
    data: { actor: `deleted user ${userId}`, address: null },
  });
  await tx.$executeRaw`
    UPDATE "AuditEvent"
    SET "userId" = NULL, detail = detail - '{email,from,to}'::text[] || jsonb_build_object('userId', "userId")
    WHERE "userId" = ${userId}::uuid AND actor IS NOT NULL`;
}
