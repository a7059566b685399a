// Every sign-in by the button writes and reads one of these, and a JWE costs a fraction of iron-session's seal.
import {
  CompactEncrypt,
  compactDecrypt,
  type CompactJWEHeaderParameters,
  type CryptoKey,
  type DecryptOptions,
} from "jose";
import type { z } from "zod";
import { keysFor, type Key } from "./keys";

const PURPOSE = "attempt-state";
const ALGORITHMS: DecryptOptions = {
  keyManagementAlgorithms: ["dir"],
  contentEncryptionAlgorithms: ["A256GCM"],
};

const imported = new WeakMap<Key, Promise<CryptoKey>>();

function cryptoKeyOf(key: Key | undefined): Promise<CryptoKey> {
  if (!key) throw new Error("No FOYER_SECRET has that key.");
  const cryptoKey =
    imported.get(key) ??
    crypto.subtle.importKey("raw", Buffer.from(key.password, "hex"), "AES-GCM", false, [
      "encrypt",
      "decrypt",
    ]);
  imported.set(key, cryptoKey);
  return cryptoKey;
}

export async function sealAttemptState(state: unknown): Promise<string> {
  const [key] = keysFor(PURPOSE);
  return new CompactEncrypt(Buffer.from(JSON.stringify(state)))
    .setProtectedHeader({ alg: "dir", enc: "A256GCM", kid: key?.id })
    .encrypt(await cryptoKeyOf(key));
}

export async function unsealAttemptState<State>(
  sealed: string,
  schema: z.ZodType<State>,
): Promise<State | undefined> {
  try {
    const { plaintext } = await compactDecrypt(
      sealed,
      ({ kid }: CompactJWEHeaderParameters) => cryptoKeyOf(keysFor(PURPOSE).find(({ id }) => id === kid)),
      ALGORITHMS,
    );
    return schema.safeParse(JSON.parse(Buffer.from(plaintext).toString())).data;
  } catch {
    return undefined;
  }
}
