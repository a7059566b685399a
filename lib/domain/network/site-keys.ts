import { hashToken, randomToken } from "@/lib/platform/crypto/tokens";
import { db, type Transaction } from "@/lib/platform/db/client";
import type { SiteKey } from "@/lib/platform/db/generated/client";
import { FoyerError } from "@/lib/platform/http/errors";
import { fromNow } from "@/lib/platform/process/time";
import { sites, type Site } from "./directory";

const KEY_PREFIX = "foyer_sk_";
// A change-over needs two. Replacing with no grace period always works, and ends them all.
const MAX_KEYS = 20;

export const newSiteKey = (): string => KEY_PREFIX + randomToken();

/** Stores a key's hash. Earlier keys end after the grace period, which lets a site's servers change over. */
export async function replaceKey(
  tx: Transaction,
  siteId: string,
  key: string,
  graceMs: number,
): Promise<void> {
  const end = fromNow(graceMs);
  await tx.siteKey.updateMany({
    where: { siteId, OR: [{ expiresAt: null }, { expiresAt: { gt: end } }] },
    data: { expiresAt: end },
  });
  await tx.siteKey.deleteMany({ where: { siteId, expiresAt: { lte: new Date() } } });
  if ((await tx.siteKey.count({ where: { siteId } })) >= MAX_KEYS) throw new FoyerError("TOO_MANY_KEYS");
  await tx.siteKey.create({ data: { siteId, hash: hashToken(key), hint: key.slice(-4) } });
}

export function presentsSiteKey(authorization: string | null): boolean {
  return authorization?.includes(KEY_PREFIX) ?? false;
}

export async function requireSiteKey(authorization: string | null): Promise<Site> {
  const key = /^Bearer +(\S+)$/i.exec(authorization ?? "")?.[1] ?? "";
  const row = await db().siteKey.findUnique({ where: { hash: hashToken(key) } });
  const site = row && (!row.expiresAt || row.expiresAt > new Date()) ? sites().find(row.siteId) : undefined;
  if (!site) throw new FoyerError("INVALID_SITE_KEY");
  return site;
}

/** The keys that work now, newest first. */
export function listKeys(siteId: string): Promise<Omit<SiteKey, "hash">[]> {
  return db().siteKey.findMany({
    where: { siteId, OR: [{ expiresAt: null }, { expiresAt: { gt: new Date() } }] },
    omit: { hash: true },
    orderBy: { createdAt: "desc" },
  });
}
