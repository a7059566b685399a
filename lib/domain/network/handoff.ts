import { hashToken, randomToken } from "@/lib/platform/crypto/tokens";
import { db, transaction } from "@/lib/platform/db/client";
import { FoyerError } from "@/lib/platform/http/errors";
import { fromNow, MINUTE_MS } from "@/lib/platform/process/time";
import { keepNewestTokens } from "@/lib/domain/sessions/tokens";
import type { Site } from "./directory";
import { sealedReturnTo, siteUrl, type Query, type ReturnTo } from "./return-to";

const CODE_LIFETIME_MS = MINUTE_MS;
// A browser holds one for each of the site's hosts. One that loses its own gets another without a click.
const MAX_TOKENS_PER_SITE = 50;

/** A step that a mapped site serves itself, through foyer-site or by passing it on to the hub. */
export function siteStep(onSite: ReturnTo, step: "start" | "callback", query: Query): ReturnTo {
  return siteUrl(onSite, `/auth/foyer/${step}`, query);
}

interface HandoffRequest {
  site: Site;
  sessionId: string;
  /** SHA-256 of a verifier that the site keeps in a cookie, as in PKCE. */
  challenge: string;
  returnTo: ReturnTo;
}

/** Where to send the browser with its one-time code. `return_to` there serves a site that cannot redeem it. */
export async function offerHandoff({
  site,
  sessionId,
  challenge,
  returnTo,
}: HandoffRequest): Promise<ReturnTo> {
  const code = randomToken();
  await db().handoff.createMany({
    data: {
      hash: hashToken(code),
      siteId: site.id,
      sessionId,
      challenge,
      returnTo,
      expiresAt: fromNow(CODE_LIFETIME_MS),
    },
  });
  return siteStep(returnTo, "callback", { code, challenge, return_to: returnTo });
}

export interface Redeemed {
  token: string;
  returnTo: ReturnTo;
  /** Null for a cookie that should end with the browser, as the hub's own do. */
  maxAgeSeconds: number | null;
}

/** The token is one more way to present the hub's session, so it ends when that does. */
export function redeemHandoff(site: Site, code: string, verifier: string): Promise<Redeemed> {
  const where = {
    hash: hashToken(code),
    siteId: site.id,
    challenge: hashToken(verifier),
    expiresAt: { gt: new Date() },
  };
  return transaction(async (tx) => {
    const handoff = await tx.handoff.findFirst({ where, include: { session: true } });
    if (!handoff?.session || (await tx.handoff.deleteMany({ where })).count === 0)
      throw new FoyerError("INVALID_HANDOFF");

    const { session } = handoff;
    const token = `foyer_st_${randomToken()}`;
    await tx.sessionToken.createMany({
      data: { hash: hashToken(token), kind: "site", sessionId: session.id, siteId: site.id },
    });
    await keepNewestTokens(tx, { sessionId: session.id, kind: "site", siteId: site.id }, MAX_TOKENS_PER_SITE);
    const maxAgeSeconds = session.remember
      ? Math.ceil((session.expiresAt.getTime() - Date.now()) / 1000)
      : null;
    return { token, returnTo: sealedReturnTo.parse(handoff.returnTo), maxAgeSeconds };
  });
}
