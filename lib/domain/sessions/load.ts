import { hashToken } from "@/lib/platform/crypto/tokens";
import { db } from "@/lib/platform/db/client";
import type { TokenKind } from "@/lib/platform/db/generated/enums";
import { queryPrepared, raw, sql, type Sql } from "@/lib/platform/db/prepared";
import { interning, internText } from "@/lib/platform/process/intern";
import { PUBLIC_USER_COLUMNS, publicUser, type PublicUser } from "@/lib/domain/users/public-user";
import { lifetimesFor } from "./lifetimes";

export interface HeldRole {
  siteId: string;
  role: string;
  teams: { team: string; role: string }[];
}

/** A session as one of its tokens presents it. Times are in milliseconds since the epoch. */
export interface ActiveSession {
  id: string;
  tokenKind: TokenKind;
  /** Set for a token that works for that site alone. */
  siteId: string | null;
  user: PublicUser;
  isNetworkAdmin: boolean;
  /** Shared between sessions. */
  roles: readonly HeldRole[];
  method: string;
  userAgent: string;
  address: string;
  createdAt: number;
  /** As the database has it, which is some minutes behind `lastUsedAt`. */
  lastActiveAt: number;
  lastUsedAt: number;
  idleMs: number;
  expiresAt: number;
  /** The earlier of the session's end and the token's. */
  tokenExpiresAt: number;
}

interface Row extends PublicUser {
  sessionId: string;
  tokenKind: TokenKind;
  siteId: string | null;
  isNetworkAdmin: boolean;
  roles: string | null;
  method: string;
  remember: boolean;
  userAgent: string;
  address: string;
  createdAt: Date;
  lastActiveAt: Date;
  expiresAt: Date;
  tokenExpiresAt: Date;
}

const sessionByToken = (hash: string): Sql => sql`
  SELECT ${raw(PUBLIC_USER_COLUMNS)}, u."isNetworkAdmin",
         s.id AS "sessionId", s.method, s.remember, s."userAgent", s.address,
         s."createdAt", s."lastActiveAt", s."expiresAt",
         t.kind::text AS "tokenKind", least(t."expiresAt", s."expiresAt") AS "tokenExpiresAt", t."siteId",
         (SELECT json_agg(json_build_object('siteId', m."siteId", 'role', m.role, 'teams', ARRAY (
                   SELECT json_build_object('team', "teamSlug", 'role', role) FROM "TeamMember"
                   WHERE "userId" = m."userId" AND "siteId" = m."siteId" ORDER BY "teamSlug")))
          FROM "Membership" m WHERE m."userId" = u.id)::text AS roles
  FROM "SessionToken" t
  JOIN "Session" s ON s.id = t."sessionId"
  JOIN "User" u ON u.id = s."userId"
  WHERE t.hash = ${hash} AND t.kind <> 'refresh' AND u.status = 'active'`;

// Most people hold the same few roles, and use the same few browsers.
const parseRoles = interning((json) => JSON.parse(json) as HeldRole[]);

export async function loadSession(token: string): Promise<ActiveSession | undefined> {
  const [row] = await queryPrepared<Row>(db(), sessionByToken(hashToken(token)));
  return (
    row && {
      id: row.sessionId,
      tokenKind: row.tokenKind,
      siteId: row.siteId,
      user: publicUser(row),
      roles: parseRoles(row.roles ?? "[]"),
      isNetworkAdmin: row.isNetworkAdmin,
      method: internText(row.method),
      userAgent: internText(row.userAgent),
      address: row.address,
      createdAt: row.createdAt.getTime(),
      lastActiveAt: row.lastActiveAt.getTime(),
      lastUsedAt: row.lastActiveAt.getTime(),
      idleMs: lifetimesFor(row.remember).idleMs,
      expiresAt: row.expiresAt.getTime(),
      tokenExpiresAt: row.tokenExpiresAt.getTime(),
    }
  );
}

export function isCurrent(session: ActiveSession, now = Date.now()): boolean {
  return now < session.tokenExpiresAt && now < session.lastActiveAt + session.idleMs;
}
