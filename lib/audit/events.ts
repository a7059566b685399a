import type { Transaction } from "@/lib/db/client";

export const ACCOUNT_EVENT_TYPES = [
  "signed-up",
  "signed-in",
  "signed-out",
  "signed-out-everywhere",
  "provider-linked",
  "provider-unlinked",
  "email-changed",
  "email-conflict",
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
  "member-set",
  "member-removed",
  "role-defined",
  "role-deleted",
  "team-saved",
  "team-deleted",
  "team-member-set",
  "team-member-removed",
  "conflict-resolved",
  "mail-retried",
  "mail-discarded",
  "audit-exported",
] as const;

export type EventType = (typeof ACCOUNT_EVENT_TYPES)[number] | (typeof ADMIN_EVENT_TYPES)[number];

export interface AuditEntry {
  type: EventType;
  userId?: string;
  siteId?: string;
  actor?: string;
  address?: string;
  detail?: Record<string, string | number | boolean | null>;
}

/** Written in the transaction of the change, so that the log and the data cannot disagree. */
export async function recordEvent(tx: Transaction, entry: AuditEntry): Promise<void> {
  await tx.auditEvent.createMany({ data: entry });
}
