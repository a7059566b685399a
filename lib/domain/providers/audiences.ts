import { FoyerError } from "@/lib/platform/http/errors";

/** The client IDs whose tokens count. Never empty: a library given no audience accepts any app's tokens. */
export type Audiences = [string, ...string[]];

export function requireAudiences(isOpen: boolean, clientIds: (string | undefined)[]): Audiences {
  const [first, ...rest] = clientIds.filter((id) => id !== undefined);
  if (!first || !isOpen) throw new FoyerError("OAUTH_DISABLED");
  return [first, ...rest];
}
