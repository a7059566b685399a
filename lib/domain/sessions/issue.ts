import { v7 as newId } from "uuid";
import { z } from "zod";
import { hashToken, randomToken } from "@/lib/platform/crypto/tokens";
import type { Transaction } from "@/lib/platform/db/client";
import type { TokenKind } from "@/lib/platform/db/generated/enums";
import { queryPrepared, sql, type Sql } from "@/lib/platform/db/prepared";
import type { Client } from "@/lib/platform/http/client";
import { fromNow } from "@/lib/platform/process/time";
import { lifetimesFor } from "./lifetimes";

export const ACCESS_TOKEN_SECONDS = 15 * 60;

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

export type IssuedSession = (
  { kind: "browser"; tokens: BrowserTokens } | { kind: "app"; tokens: AppTokens }
) & {
  /** How many the user has, with this one. */
  sessionCount: number;
};

export interface NewSession {
  /** A statement that yields the user's `id`. If it yields none, nothing is written. */
  owner: Sql;
  method: string;
  identityId?: string;
  factors: number;
  remember: boolean;
}

interface TokenRow {
  kind: TokenKind;
  hash: string;
  expiresAt?: Date;
}

function newBrowserTokens(maxAgeSeconds: number | undefined): { tokens: BrowserTokens; rows: TokenRow[] } {
  const tokens = { network: randomToken(), hub: randomToken(), maxAgeSeconds };
  return {
    tokens,
    rows: (["network", "hub"] as const).map((kind) => ({ kind, hash: hashToken(tokens[kind]) })),
  };
}

function newAppTokens(): { tokens: AppTokens; rows: TokenRow[] } {
  // The prefixes let people and secret scanners tell what a leaked token is.
  const [accessToken, refreshToken] = [`foyer_at_${randomToken()}`, `foyer_rt_${randomToken()}`];
  return {
    tokens: { accessToken, refreshToken, expiresIn: ACCESS_TOKEN_SECONDS },
    rows: [
      { kind: "access", hash: hashToken(accessToken), expiresAt: fromNow(ACCESS_TOKEN_SECONDS * 1000) },
      { kind: "refresh", hash: hashToken(refreshToken) },
    ],
  };
}

/** Only `finishSignIn` calls this. One statement writes the session, its tokens, its event and the last sign-in. */
export async function issueSession(
  tx: Transaction,
  { owner, method, identityId, factors, remember }: NewSession,
  client: Client,
): Promise<IssuedSession | undefined> {
  const { absoluteMs } = lifetimesFor(remember);
  const { rows, ...issued } =
    client.kind === "app"
      ? { kind: client.kind, ...newAppTokens() }
      : { kind: client.kind, ...newBrowserTokens(remember ? absoluteMs / 1000 : undefined) };
  const [written] = await queryPrepared<{ sessionCount: number }>(
    tx,
    sql`
    WITH owner AS (${owner}), session AS (
      INSERT INTO "Session" (id, "userId", kind, method, "identityId", factors, remember, "userAgent", address, "createdAt", "lastActiveAt", "expiresAt")
      SELECT ${newId()}::uuid, id, ${client.kind}::text::"SessionKind", ${method}, ${identityId ?? null}::uuid, ${factors}::int, ${remember}::boolean,
             ${client.userAgent}, ${client.address}, now, now, ${fromNow(absoluteMs).toISOString()}::timestamptz
      FROM owner, CAST(${new Date().toISOString()} AS timestamptz) now
      RETURNING id, "userId", method, address, "createdAt"
    ), tokens AS (
      INSERT INTO "SessionToken" ("sessionId", kind, hash, "expiresAt")
      SELECT session.id, t.* FROM session,
        json_to_recordset(${JSON.stringify(rows)}::json) AS t (kind "TokenKind", hash text, "expiresAt" timestamptz)
    ), event AS (
      INSERT INTO "AuditEvent" (id, at, type, "userId", address, detail)
      SELECT ${newId()}::uuid, "createdAt", 'signed-in', "userId", address, jsonb_build_object('method', method) FROM session
    )
    UPDATE "User" u SET "lastSignInAt" = session."createdAt" FROM session WHERE u.id = session."userId"
    RETURNING (SELECT count(*) + 1 FROM "Session" WHERE "userId" = u.id)::int AS "sessionCount"`,
  );
  return written && { ...issued, ...written };
}

export async function issueAppTokens(tx: Transaction, sessionId: string): Promise<AppTokens> {
  const { tokens, rows } = newAppTokens();
  await tx.sessionToken.createMany({ data: rows.map((row) => ({ ...row, sessionId })) });
  return tokens;
}
