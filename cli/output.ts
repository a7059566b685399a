import { errorBody, errorMessage, isFoyerError } from "@/lib/platform/http/errors";
import { explainFailure } from "@/lib/platform/process/startup-error";

export interface ReportOptions {
  json?: boolean;
}

/** Users' text must not be able to send the terminal commands. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n]/gu, "\ufffd");
}

export function report(options: ReportOptions, value: unknown, text: string): void {
  console.log(options.json ? JSON.stringify(value, null, 2) : printable(text));
}

/** An address as it is shown to someone who may act on it. */
export function shownEmail({ email, emailVerified }: { email: string; emailVerified: boolean }): string {
  return emailVerified ? email : `${email} (unverified)`;
}

export function unverifiedWarning({
  email,
  emailVerified,
}: {
  email: string;
  emailVerified: boolean;
}): string {
  return emailVerified
    ? ""
    : `\nWarning: ${email} is unverified. Whoever holds this account may not own that address.`;
}

export function table(rows: string[][]): string {
  const widths =
    rows[0]?.map((_cell, column) =>
      rows.reduce((most, row) => Math.max(most, row[column]?.length ?? 0), 0),
    ) ?? [];
  return rows
    .map((row) =>
      row
        .map((cell, column) => cell.padEnd(widths[column] ?? 0))
        .join("  ")
        .trimEnd(),
    )
    .join("\n");
}

export function reportFailure(error: unknown, { json }: ReportOptions): void {
  if (!isFoyerError(error)) console.error(explainFailure(error));
  else if (json) console.log(JSON.stringify(errorBody(error, "en"), null, 2));
  else console.error([errorMessage(error.code, "en"), error.details.reason].filter(Boolean).join(" "));
}
