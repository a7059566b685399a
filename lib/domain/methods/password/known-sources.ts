import { NIL } from "uuid";
import { hashToken } from "@/lib/platform/crypto/tokens";
import { db } from "@/lib/platform/db/client";
import { queryPrepared, sql } from "@/lib/platform/db/prepared";
import { ensureBrowserKey, type Client } from "@/lib/platform/http/client";
import { addressBlock } from "@/lib/platform/http/forwarding";

const addressHash = (client: Client): string => hashToken(addressBlock(client.address));

/** Names this client's browser, or else its address, if the account has been proved from there before. */
export async function findKnownSource(
  userId: string | undefined,
  client: Client,
): Promise<string | undefined> {
  const candidates = [...(client.kind === "browser" ? client.keyHashes : []), addressHash(client)];
  // An unknown account costs the same query.
  const known = await queryPrepared<{ hash: string }>(
    db(),
    sql`SELECT hash FROM "KnownSource" WHERE "userId" = ${userId ?? NIL}::uuid AND hash = ANY (${candidates})`,
  );
  return candidates.find((hash) => known.some((source) => source.hash === hash));
}

export async function rememberSource(userId: string, client: Client): Promise<void> {
  const hashes = [addressHash(client), ...(client.kind === "browser" ? [ensureBrowserKey(client)] : [])];
  await queryPrepared(
    db(),
    sql`
    INSERT INTO "KnownSource" SELECT ${userId}::uuid, unnest(${hashes}::text[]), ${new Date()}
    ON CONFLICT ("userId", hash) DO UPDATE SET "lastSeenAt" = excluded."lastSeenAt"`,
  );
}

export function isAddressSource(source: string, client: Client): boolean {
  return source === addressHash(client);
}
