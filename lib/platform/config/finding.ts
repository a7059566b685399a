/** One result of one check. No field ever holds a secret, a password or a URL's userinfo. */
export interface Finding {
  check: string;
  level: "ok" | "warning" | "error" | "unknown";
  cause: string;
  /** On every finding that is not `ok`. */
  fix?: string;
}

type Problem = (cause: string, fix: string) => Finding;

export function findingsOf(check: string): {
  ok: (cause: string) => Finding;
  warning: Problem;
  error: Problem;
  unknown: Problem;
} {
  return {
    ok: (cause) => ({ check, level: "ok", cause }),
    warning: (cause, fix) => ({ check, level: "warning", cause, fix }),
    error: (cause, fix) => ({ check, level: "error", cause, fix }),
    unknown: (cause, fix) => ({ check, level: "unknown", cause, fix }),
  };
}

/** Only an error's code: its message may quote a URL or a password. */
export function codeOf(error: unknown): string {
  const code = error instanceof Error ? (error as NodeJS.ErrnoException).code : undefined;
  return /^\w{1,60}$/.exec(code ?? "")?.[0] ?? "no answer";
}
