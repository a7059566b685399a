import { z } from "zod";

const driverCause = z.object({ kind: z.string().optional(), originalCode: z.string().optional() });
const failure = z.object({
  code: z.string().optional(),
  message: z.string().optional(),
  cause: driverCause.optional().catch(undefined),
  meta: z
    .object({ driverAdapterError: z.object({ cause: driverCause }).optional() })
    .optional()
    .catch(undefined),
});

/** Every code that pg, Prisma and its adapter attach to an error, however it was wrapped. */
function codesOf(error: unknown): string[] {
  const { code, cause, meta } = failure.safeParse(error).data ?? {};
  const inner = meta?.driverAdapterError?.cause ?? cause;
  return [code, inner?.kind, inner?.originalCode].filter((value) => value !== undefined);
}

export function isUniqueViolation(error: unknown): boolean {
  return codesOf(error).some((code) => code === "P2002" || code === "23505");
}

export function isDeadlock(error: unknown): boolean {
  return codesOf(error).some((code) => code === "P2034" || code === "40P01");
}

/** A row that the request relied on was deleted while it ran. */
export function isMissingRow(error: unknown): boolean {
  return codesOf(error).some((code) => ["P2025", "P2003", "23503"].includes(code));
}

// Socket errors; PostgreSQL's classes 08, 53 and 57; Prisma's connection errors and time-outs.
const UNREACHABLE_CODE =
  /^(E(CONN\w+|PIPE|TIMEDOUT|NOTFOUND|AI_AGAIN|HOSTUNREACH|NETUNREACH)|(08|53|57)\w{3}|P10\d\d|P202[48]|P2037|DatabaseNotReachable|ConnectionClosed|SocketTimeout)$/;
// pg gives these no code.
const UNREACHABLE_MESSAGE =
  /Connection terminated|timeout exceeded when trying to connect|Query read timeout|is not queryable|timeout expired/;

export function isDatabaseUnreachable(error: unknown): boolean {
  if (codesOf(error).some((code) => UNREACHABLE_CODE.test(code))) return true;
  return error instanceof Error && UNREACHABLE_MESSAGE.test(error.message);
}
