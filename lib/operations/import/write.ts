import { randomUUID } from "node:crypto";
import type pg from "pg";
import { JOINING_ROLE } from "@/lib/domain/access/roles";
import type { AuditEntry } from "@/lib/domain/audit/events";
import { HUB_SITE_ID } from "@/lib/domain/network/directory";
import { newReferralCode } from "@/lib/domain/users/sign-up";
import type { DateOrder } from "./dates";
import type { Plan } from "./plan";
import type { SubjectSource } from "./subjects";

/** Version 7, like the ids that Prisma makes, so that ids go on sorting by age. `uuid` takes seconds for a million. */
export function newId(): string {
  const time = Date.now().toString(16).padStart(12, "0");
  return `${time.slice(0, 8)}-${time.slice(8)}-7${randomUUID().slice(15)}`;
}

export interface WriteOptions {
  siteId?: string;
  isVerified: boolean;
  dateOrder: DateOrder;
  sources: SubjectSource[];
}

const REMOVE_PENDING = `
  DELETE FROM "User" WHERE status = 'pending' AND email = ANY (ARRAY (SELECT email FROM import_row WHERE "row" = ANY ($1)))`;

const FREE_USERNAMES = `
  UPDATE "User" SET username = NULL
  WHERE status = 'pending' AND username = ANY (ARRAY (SELECT username FROM import_row WHERE "row" = ANY ($1)))`;

const CREATE_USERS = `
  WITH batch AS (
    SELECT * FROM unnest($1::int[], $2::uuid[], $3::text[]) AS made ("row", id, referral_code)
    JOIN import_row USING ("row")
  ), users AS (
    INSERT INTO "User" (id, email, "emailVerified", username, name, "passwordHash", "referralCode", "createdAt")
    SELECT id, email, $4, username, name, hash, referral_code,
      coalesce(to_timestamp(CASE WHEN $5 = 'dmy' THEN coalesce(dmy, mdy) ELSE coalesce(mdy, dmy) END / 1000), now())
    FROM batch
  )
  INSERT INTO "Membership" ("siteId", "userId", role)
  SELECT $6::uuid, id, role FROM batch WHERE role IS NOT NULL
  UNION ALL SELECT '${HUB_SITE_ID}', id, '${JOINING_ROLE}' FROM batch WHERE role IS NULL OR $6 <> '${HUB_SITE_ID}'`;

// An identity's address is left for its provider to state at the first sign-in.
const createIdentities = ({ field }: SubjectSource): string => `
  INSERT INTO "Identity" (id, "userId", provider, subject)
  SELECT id, user_id, $4, ${field} FROM unnest($1::int[], $2::uuid[], $3::uuid[]) AS made ("row", user_id, id)
  JOIN import_row USING ("row") WHERE ${field} IS NOT NULL`;

const JOIN_SITE = `
  WITH joining AS (SELECT * FROM json_to_recordset($2) AS joining ("userId" uuid, role text, "emailDigest" text)),
  withdrawn AS (
    DELETE FROM "WaitingRole" WHERE "siteId" = $1 AND "emailDigest" = ANY (ARRAY (SELECT "emailDigest" FROM joining))
  )
  INSERT INTO "Membership" ("siteId", "userId", role) SELECT $1, "userId", role FROM joining
  ON CONFLICT ("siteId", "userId") DO UPDATE SET role = excluded.role, "isSelfJoined" = false WHERE "Membership"."isSelfJoined"`;

const KEEP_WAITING = `
  INSERT INTO "WaitingRole" ("siteId", "emailDigest", role)
  SELECT $1, "emailDigest", role FROM json_to_recordset($2) AS waiting ("emailDigest" text, role text)
  ON CONFLICT ("emailDigest", "siteId") DO UPDATE SET role = excluded.role`;

/** Call inside a transaction, so that a user never exists without their identities and memberships. */
export async function writeBatch(
  client: pg.Client,
  { newRows, joining, waiting }: Plan,
  options: WriteOptions,
): Promise<void> {
  const { siteId, isVerified, dateOrder, sources } = options;
  if (joining.length > 0) await client.query(JOIN_SITE, [siteId, JSON.stringify(joining)]);
  if (waiting.length > 0) await client.query(KEEP_WAITING, [siteId, JSON.stringify(waiting)]);
  if (newRows.length === 0) return;
  await client.query(REMOVE_PENDING, [newRows]);
  await client.query(FREE_USERNAMES, [newRows]);
  const forEachRow = (make: () => string): string[] => newRows.map(() => make());
  const userIds = forEachRow(newId);
  await client.query(CREATE_USERS, [
    newRows,
    userIds,
    forEachRow(newReferralCode),
    isVerified,
    dateOrder,
    siteId,
  ]);
  for (const source of sources)
    await client.query(createIdentities(source), [newRows, userIds, forEachRow(newId), source.provider]);
}

/** A run has one event, brought up to date with each batch, so that the log is right after an interruption too. */
export async function recordRun(
  client: pg.Client,
  id: string,
  { type, actor, siteId, detail }: AuditEntry,
): Promise<void> {
  await client.query(
    `INSERT INTO "AuditEvent" (id, type, actor, "siteId", detail) VALUES ($1, $2, $3, $4, $5)
     ON CONFLICT (id) DO UPDATE SET detail = excluded.detail`,
    [id, type, actor, siteId, detail],
  );
}
