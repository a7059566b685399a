import { hkdfSync } from "node:crypto";
import { sealData, unsealData } from "iron-session";
import type { z } from "zod";
import { config } from "@/lib/config/config";

/** Each purpose has its own key, so a value sealed for one is junk to every other. */
export type Purpose =
  | "network-cookie"
  | "hub-cookie"
  | "form-cookie"
  | "attempt"
  | "mail"
  | "apple-grant"
  | "totp-secret"
  | "doctor"
  | "backup";

interface Key {
  id: string;
  password: string;
}

// iron-session also opens a seal with other endings, and each spelling would take its own place in a cache.
const SEAL = /^Fe26\.2\*[\w*-]+~2$/;

const derivedKeys = new Map<string, Key>();

function deriveKey(secret: string, purpose: Purpose): Key {
  const name = `${purpose} ${secret}`;
  let key = derivedKeys.get(name);
  if (!key) {
    const bytes = Buffer.from(hkdfSync("sha256", secret, "foyer", purpose, 36));
    // The id comes from the secret, not from its place in the list, so it survives a rotation.
    key = { id: String(bytes.readUInt32BE(32)), password: bytes.toString("hex", 0, 32) };
    derivedKeys.set(name, key);
  }
  return key;
}

function keysFor(purpose: Purpose): Key[] {
  return config().FOYER_SECRET.map((secret) => deriveKey(secret, purpose));
}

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
