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

export type EventType = (typeof ACCOUNT_EVENT_TYPES)[number];

export interface AuditEntry {
  type: EventType;
  userId?: string;
  actor?: string;
  address?: string;
  detail?: Record<string, string | number | boolean | null>;
}

/** Written in the transaction of the change, so that the log and the data cannot disagree. */
export async function recordEvent(tx: Transaction, entry: AuditEntry): Promise<void> {
  await tx.auditEvent.createMany({ data: entry });
}
