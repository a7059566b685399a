import { z } from "zod";
import { hashToken, randomToken } from "@/lib/crypto/tokens";
import type { Transaction } from "@/lib/db/client";
import type { Client } from "@/lib/http/client";
import { fromNow } from "@/lib/process/time";
import { lifetimesFor } from "./lifetimes";

const ACCESS_TOKEN_SECONDS = 15 * 60;

export const appTokensSchema = z
  .object({ accessToken: z.string(), refreshToken: z.string(), expiresIn: z.int().describe("Seconds") })
  .meta({ id: "Tokens" });

export type AppTokens = z.infer<typeof appTokensSchema>;

export interface BrowserTokens {
  network: string;
  hub: string;
  /** Absent for cookies that end with the browser. */
  maxAgeSeconds?: number;
}

export type IssuedSession = { kind: "browser"; tokens: BrowserTokens } | { kind: "app"; tokens: AppTokens };

interface NewSession {
  userId: string;
  method: string;
  remember: boolean;
}

/** Only `finishSignIn` calls this. */
export async function issueSession(
  tx: Transaction,
  session: NewSession,
  client: Client,
): Promise<IssuedSession> {
  const { absoluteMs } = lifetimesFor(session.remember);
  const { kind, userAgent, address } = client;
  const { id: sessionId } = await tx.session.create({
    data: { ...session, kind, userAgent, address, expiresAt: fromNow(absoluteMs) },
    select: { id: true },
  });
  if (kind === "app") return { kind, tokens: await issueAppTokens(tx, sessionId) };

  const [network, hub] = [randomToken(), randomToken()];
  await tx.sessionToken.createMany({
    data: [
      { sessionId, kind: "network", hash: hashToken(network) },
      { sessionId, kind: "hub", hash: hashToken(hub) },
    ],
  });
  return { kind, tokens: { network, hub, maxAgeSeconds: session.remember ? absoluteMs / 1000 : undefined } };
}

export async function issueAppTokens(tx: Transaction, sessionId: string): Promise<AppTokens> {
  // The prefixes let people and secret scanners tell what a leaked token is.
  const [accessToken, refreshToken] = [`foyer_at_${randomToken()}`, `foyer_rt_${randomToken()}`];
  await tx.sessionToken.createMany({
    data: [
      {
        sessionId,
        kind: "access",
        hash: hashToken(accessToken),
        expiresAt: fromNow(ACCESS_TOKEN_SECONDS * 1000),
      },
      { sessionId, kind: "refresh", hash: hashToken(refreshToken) },
    ],
  });
  return { accessToken, refreshToken, expiresIn: ACCESS_TOKEN_SECONDS };
}
