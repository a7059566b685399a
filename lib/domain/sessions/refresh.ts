import { recordEvent } from "@/lib/domain/audit/events";
import { hashToken } from "@/lib/platform/crypto/tokens";
import { transaction } from "@/lib/platform/db/client";
import { spendInBatches } from "@/lib/platform/http/batched-limits";
import type { App } from "@/lib/platform/http/client";
import { FoyerError } from "@/lib/platform/http/errors";
import { addressLimit } from "@/lib/platform/http/limits";
import { SECOND_MS } from "@/lib/platform/process/time";
import { issueAppTokens, type AppTokens } from "./issue";
import { isAlive } from "./lifetimes";
import { keepNewestTokens, requireRoomForToken } from "./tokens";

// An app whose answer was lost sends the same token again. Later than this, it is a second holder.
const RETRY_GRACE_MS = 5 * SECOND_MS;
// Three weeks of refreshing day and night. An older token is still refused, but no longer ends the session.
const REMEMBERED_REFRESH_TOKENS = 2000;

/** Exchanges a refresh token for a new pair. Reuse of an old one ends the session, and so its whole family. */
export async function refreshTokens(refreshToken: string, app: App): Promise<AppTokens> {
  await spendInBatches(addressLimit("refreshes", app.address));
  const hash = hashToken(refreshToken);
  const tokens = await transaction(async (tx) => {
    await tx.$executeRaw`SELECT FROM "Session"
      WHERE id = (SELECT "sessionId" FROM "SessionToken" WHERE hash = ${hash}) FOR UPDATE`;
    const token = await tx.sessionToken.findUnique({
      where: { hash, kind: "refresh", session: { user: { status: "active" } } },
      include: { session: true },
    });
    if (!token || !isAlive(token.session)) return undefined;

    const { sessionId, usedAt, session } = token;
    if (usedAt && Date.now() - usedAt.getTime() > RETRY_GRACE_MS) {
      await tx.session.delete({ where: { id: sessionId } });
      await recordEvent(tx, { type: "refresh-token-reused", userId: session.userId, address: app.address });
      return undefined;
    }
    await requireRoomForToken(tx, sessionId, "access");
    await keepNewestTokens(tx, { sessionId, kind: "refresh" }, REMEMBERED_REFRESH_TOKENS);
    if (!usedAt) {
      // A retry leaves two live tokens. Using either retires both, so a family cannot fork unnoticed.
      await tx.sessionToken.updateMany({
        where: { sessionId, kind: "refresh", usedAt: null },
        data: { usedAt: new Date() },
      });
      await tx.session.update({ where: { id: sessionId }, data: { lastActiveAt: new Date() } });
    }
    return issueAppTokens(tx, sessionId);
  });
  if (!tokens) throw new FoyerError("INVALID_REFRESH_TOKEN");
  return tokens;
}
