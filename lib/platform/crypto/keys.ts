import { hkdfSync } from "node:crypto";
import { config } from "@/lib/platform/config/config";

export interface Key {
  id: string;
  /** 32 bytes, in hex. */
  password: string;
}

const derivedKeys = new Map<string, Key>();

function deriveKey(secret: string, purpose: string): Key {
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

/** One for each FOYER_SECRET, the newest first. */
export function keysFor(purpose: string): Key[] {
  return config().FOYER_SECRET.map((secret) => deriveKey(secret, purpose));
}
