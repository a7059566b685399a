import { pino, type Logger } from "pino";
import { shared } from "./shared";

export const log = shared("log", (): Logger =>
  pino({
    base: undefined,
    timestamp: pino.stdTimeFunctions.isoTime,
    formatters: { level: (level) => ({ level }) },
    serializers: { error: describeError },
  }),
);

/** Libraries put tokens and query values into their messages, so only the kind and the place are logged. */
export function describeError(error: unknown): Record<string, unknown> {
  if (!(error instanceof Error)) return { name: typeof error };
  const frames = error.stack?.split("\n").filter((line) => /^ {4}at .*:\d+:\d+\)?$/.test(line));
  return {
    name: error.name,
    code: (error as NodeJS.ErrnoException).code,
    frames: frames?.slice(0, 6).map((line) => line.trim()),
    cause: error.cause instanceof Error ? describeError(error.cause) : undefined,
  };
}
