import { hashToken, randomToken } from "@/lib/platform/crypto/tokens";
import { transaction, type Transaction } from "@/lib/platform/db/client";
import type { TokenKind } from "@/lib/platform/db/generated/enums";
import { FoyerError } from "@/lib/platform/http/errors";
import { rateLimited } from "@/lib/platform/http/limits";
import { fromNow } from "@/lib/platform/process/time";
import { ACCESS_TOKEN_SECONDS } from "./issue";

// They last 15 minutes, and an app needs one at a time, or one for each site.
const MAX_LIVE_TOKENS = 200;

/** Call with the session locked, before giving it one more short-lived token. */
export async function requireRoomForToken(
  tx: Transaction,
  sessionId: string,
  kind: TokenKind,
): Promise<void> {
  const { _count: live, _min: first } = await tx.sessionToken.aggregate({
    where: { sessionId, kind, expiresAt: { gt: new Date() } },
    _count: true,
    _min: { expiresAt: true },
  });
  if (live >= MAX_LIVE_TOKENS) throw rateLimited(Number(first.expiresAt) - Date.now());
}

/** For tokens that have no end of their own. */
export async function keepNewestTokens(
  tx: Transaction,
  { sessionId, kind, siteId }: { sessionId: string; kind: TokenKind; siteId?: string },
  count: number,
): Promise<void> {
  await tx.$executeRaw`
    DELETE FROM "SessionToken" WHERE hash = ANY (ARRAY (
      SELECT hash FROM "SessionToken"
      WHERE "sessionId" = ${sessionId}::uuid AND kind::text = ${kind} AND "siteId" IS NOT DISTINCT FROM ${siteId ?? null}::uuid
      ORDER BY "createdAt" DESC, "usedAt" DESC OFFSET ${count}))`;
}

/** What an app sends to a site. Unlike its access token, this gives that site no power anywhere else. */
export function issueSiteToken(
  sessionId: string,
  siteId: string,
): Promise<{ accessToken: string; expiresIn: number }> {
  return transaction(async (tx) => {
    const [session] = await tx.$queryRaw<{ expiresAt: Date }[]>`
      SELECT "expiresAt" FROM "Session" WHERE id = ${sessionId}::uuid FOR NO KEY UPDATE`;
    if (!session) throw new FoyerError("UNAUTHENTICATED");
    await requireRoomForToken(tx, sessionId, "app_site");
    const accessToken = `foyer_st_${randomToken()}`;
    const expiresIn = Math.min(
      ACCESS_TOKEN_SECONDS,
      Math.floor((session.expiresAt.getTime() - Date.now()) / 1000),
    );
    await tx.sessionToken.createMany({
      data: {
        hash: hashToken(accessToken),
        kind: "app_site",
        sessionId,
        siteId,
        expiresAt: fromNow(expiresIn * 1000),
      },
    });
    return { accessToken, expiresIn };
  });
}
