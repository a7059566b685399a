import { createPrivateKey, createPublicKey, generateKeyPair, type KeyObject } from "node:crypto";
import { promisify } from "node:util";
import { CompactSign, type JSONWebKeySet } from "jose";
import { z } from "zod";
import { type Claims, mergeClaims, randomToken } from "./claims";
import { jsonFile } from "./json-file";
import type { Provider } from "./options";
import type { Account } from "./personas";

export interface KeyRing {
  sign(claims: Claims): Promise<string>;
  signWithUnpublishedKey(claims: Claims): Promise<string>;
  /** Signs with a brand-new key from now on, which no verifier can have cached. Returns its ID. */
  rotate(): Promise<string>;
  jwks(): JSONWebKeySet;
  pemsByKeyId(): Record<string, string>;
}

interface SigningKey {
  kid: string;
  privateKey: KeyObject;
}

const maxPublishedKeys = 3;
export const storedKey = z.object({ kid: z.string(), pem: z.string() });
const storedKeys = z.object({ current: storedKey, retired: z.array(storedKey) });
export type StoredKey = z.infer<typeof storedKey>;

export async function generateKey(): Promise<SigningKey> {
  const { privateKey } = await promisify(generateKeyPair)("rsa", { modulusLength: 2048 });
  return { kid: randomToken(20), privateKey };
}

export function exportKey({ kid, privateKey }: SigningKey): StoredKey {
  return { kid, pem: privateKey.export({ type: "pkcs8", format: "pem" }).toString() };
}

function importKey({ kid, pem }: StoredKey): SigningKey {
  return { kid, privateKey: createPrivateKey(pem) };
}

function publicPem({ privateKey }: SigningKey): string {
  return createPublicKey(privateKey).export({ type: "spki", format: "pem" }).toString();
}

export async function openKeyRing(provider: Provider, directory: string | undefined): Promise<KeyRing> {
  const file = jsonFile(directory, `${provider}-keys.json`, storedKeys);
  const stored = file.read();
  let [current, ...retired] = stored
    ? [importKey(stored.current), ...stored.retired.map(importKey)]
    : await Promise.all([generateKey(), generateKey()]);
  let unpublished: Promise<SigningKey> | undefined;

  const save = (): void => file.write({ current: exportKey(current), retired: retired.map(exportKey) });
  // The signing key comes last, so a verifier that ignores `kid` fails.
  const published = (): SigningKey[] => [...retired, current];
  const signWith = ({ kid, privateKey }: SigningKey, claims: Claims): Promise<string> =>
    new CompactSign(Buffer.from(JSON.stringify(claims)))
      .setProtectedHeader({ alg: "RS256", kid, ...(provider !== "apple" && { typ: "JWT" }) })
      .sign(privateKey);

  if (!stored) save();
  return {
    sign: (claims) => signWith(current, claims),
    signWithUnpublishedKey: async (claims) => signWith(await (unpublished ??= generateKey()), claims),
    async rotate() {
      const next = await generateKey();
      [current, retired] = [next, published().slice(1 - maxPublishedKeys)];
      save();
      return next.kid;
    },
    jwks: () => ({
      keys: published().map(({ kid, privateKey }) => ({
        ...createPublicKey(privateKey).export({ format: "jwk" }),
        kid,
        alg: "RS256",
        use: "sig",
      })),
    }),
    pemsByKeyId: () => Object.fromEntries(published().map((key) => [key.kid, publicPem(key)])),
  };
}

/** Making RSA keys is slow, so a provider that nobody uses makes none. */
export function keyRingOnDemand(provider: Provider, directory: string | undefined): () => Promise<KeyRing> {
  let ring: Promise<KeyRing> | undefined;
  return () => (ring ??= openKeyRing(provider, directory));
}

/** Signs a code flow's ID token, spoiled in the ways that a test asked for. */
export function signFor({ idToken = {}, key }: Account, keys: KeyRing, claims: Claims): Promise<string> {
  const spoiled = mergeClaims(claims, idToken);
  return key === "unknown" ? keys.signWithUnpublishedKey(spoiled) : keys.sign(spoiled);
}
