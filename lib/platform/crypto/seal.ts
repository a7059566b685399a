import { sealData, unsealData } from "iron-session";
import type { z } from "zod";
import { keysFor, type Key } from "./keys";

/** Each purpose has its own key, so a value sealed for one is junk to every other. */
export type Purpose =
  | "network-cookie"
  | "hub-cookie"
  | "form-cookie"
  | "mail-link"
  | "mail"
  | "apple-grant"
  | "totp-secret"
  | "doctor"
  | "backup";

// iron-session also opens a seal with other endings, and each spelling would take its own place in a cache.
const SEAL = /^Fe26\.2\*[\w*-]+~2$/;

function asPasswords(keys: Key[]): Record<string, string> {
  return Object.fromEntries(keys.map(({ id, password }) => [id, password]));
}

/** With no `ttlSeconds` the seal never expires: the row that it belongs to decides. */
export function seal(purpose: Purpose, value: unknown, ttlSeconds = 0): Promise<string> {
  return sealData({ value }, { password: asPasswords(keysFor(purpose).slice(0, 1)), ttl: ttlSeconds });
}

export async function unseal<Value>(
  purpose: Purpose,
  sealed: string,
  schema: z.ZodType<Value>,
): Promise<Value | undefined> {
  if (!SEAL.test(sealed)) return undefined;
  try {
    const { value } = await unsealData<{ value?: unknown }>(sealed, {
      password: asPasswords(keysFor(purpose)),
    });
    return schema.safeParse(value).data;
  } catch {
    // iron-session throws on some malformed seals and answers {} for others.
    return undefined;
  }
}

/** How every value sealed with the newest secret begins. */
export function currentSealPrefix(purpose: Purpose): string {
  return `Fe26.2*${keysFor(purpose)[0]?.id}*`;
}
