import { FoyerError } from "@/lib/platform/http/errors";

export type SkipCode =
  | "malformed_row"
  | "invalid_email"
  | "invalid_username"
  | "invalid_date"
  | "invalid_subject"
  | "unknown_hash"
  | "costly_hash"
  | "unknown_role"
  | "duplicate"
  | "account_exists"
  | "username_taken"
  | "subject_taken";

/** For a row that is not skipped, and that gives an existing account its role and nothing else. */
export const ROLE_ONLY_CODES = ["role_only", "role_waits"] as const;

export interface Remark {
  code: SkipCode | (typeof ROLE_ONLY_CODES)[number];
  reason: string;
}

/** Why one row is left out. Not an Error: a file can have a million, and a stack is slow to make. */
export class Skip {
  constructor(
    readonly code: SkipCode,
    readonly reason: string,
  ) {}
}

/** A fault of the whole file. These are all found before anything is written. */
export function unreadable(reason: string): FoyerError {
  return new FoyerError("INVALID_IMPORT", { reason });
}

/** A value from the file, fit for a message. */
export function quoted(value: string): string {
  const shown = value.length > 80 ? `${value.slice(0, 80)}…` : value;
  return `"${shown.toWellFormed().replace(/\p{Cc}/gu, "\ufffd")}"`;
}
