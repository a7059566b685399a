import { z } from "zod";
import { db, type Transaction } from "@/lib/platform/db/client";
import type { Prisma } from "@/lib/platform/db/generated/client";
import { FoyerError } from "@/lib/platform/http/errors";
import { lockUser } from "@/lib/domain/users/lock";
import { changeAccess, requireCapability, type Authority } from "./authority";
import { requireMember } from "./members";

const MAX_BYTES = 16 * 1024;

export const metadataValues = z.record(z.string(), z.unknown());
export const metadataSchema = z
  .object({
    network: metadataValues.describe("Shared by every site that the user belongs to."),
    site: metadataValues.describe("This site's own."),
  })
  .meta({ id: "Metadata" });

export type MetadataValues = z.infer<typeof metadataValues>;
export type Metadata = z.infer<typeof metadataSchema>;

/** Replaces the keys that `changes` names and removes those that it sets to null. */
function merge(stored: unknown, changes: MetadataValues, field: string): Prisma.InputJsonObject {
  const merged = Object.entries({ ...metadataValues.parse(stored), ...changes }).filter(
    ([, value]) => value !== null,
  );
  const values = Object.fromEntries(merged) as Prisma.InputJsonObject;
  if (Buffer.byteLength(JSON.stringify(values)) > MAX_BYTES)
    throw new FoyerError("METADATA_TOO_LARGE", { field });
  return values;
}

/** Nothing for someone who does not belong to the site. */
export async function metadataOf(tx: Transaction, siteId: string, userId: string): Promise<Metadata | null> {
  const row = await tx.membership.findUnique({
    where: { siteId_userId: { siteId, userId } },
    select: { metadata: true, user: { select: { metadata: true } } },
  });
  return row && metadataSchema.parse({ network: row.user.metadata, site: row.metadata });
}

async function requireMetadata(tx: Transaction, siteId: string, userId: string): Promise<Metadata> {
  const metadata = await metadataOf(tx, siteId, userId);
  if (!metadata) throw new FoyerError("MEMBER_NOT_FOUND");
  return metadata;
}

export async function getMetadata(by: Authority, userName: string): Promise<Metadata> {
  requireCapability(by, "manage_members");
  return requireMetadata(db(), by.site.id, (await requireMember(db(), by.site.id, userName)).user.id);
}

export async function changeNetworkMetadata(
  tx: Transaction,
  userId: string,
  changes: MetadataValues,
): Promise<MetadataValues> {
  const user = await lockUser(tx, { id: userId });
  const metadata = merge(user?.metadata ?? {}, changes, "network");
  await tx.user.update({ where: { id: userId }, data: { metadata } });
  return metadata;
}

export async function changeMetadata(
  by: Authority,
  userName: string,
  changes: Partial<Metadata>,
): Promise<Metadata> {
  requireCapability(by, "manage_members");
  const siteId = by.site.id;
  return changeAccess(by, async ({ tx, site, record }) => {
    if (changes.network && !site.writesNetworkMetadata) {
      throw new FoyerError("FORBIDDEN", {
        reason: "A network admin has not allowed this site to write network-wide metadata.",
      });
    }
    const userId = (await requireMember(tx, siteId, userName)).user.id;
    if (changes.network) await changeNetworkMetadata(tx, userId, changes.network);
    if (changes.site) {
      const metadata = merge((await requireMetadata(tx, siteId, userId)).site, changes.site, "site");
      await tx.membership.update({ where: { siteId_userId: { siteId, userId } }, data: { metadata } });
    }
    await record("metadata-changed", {}, userId);
    return requireMetadata(tx, siteId, userId);
  });
}
