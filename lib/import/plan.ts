import type pg from "pg";
import { BUILT_IN_ROLES } from "@/lib/access/roles";
import type { Provider } from "@/lib/db/generated/enums";
import { Skip } from "./problems";
import { unknownRole } from "./roles";

/** A staged row beside what the hub holds. A pending account counts for nothing: anyone can have made it. */
interface Comparison {
  row: number;
  role: string | null;
  isCustomRole: boolean;
  userId: string | null;
  heldRole: string | null;
  usernameHolder: string | null;
  subjectHolder: string | null;
  /** What the row gives and the existing account does not have. */
  differences: string[];
}

const holderOf = (provider: Provider): string => `
  SELECT (SELECT email FROM "User" WHERE id = "userId") FROM "Identity"
  WHERE provider = '${provider}' AND subject = r.${provider} LIMIT 1`;

// LIMIT makes each a look-up for one row, however empty the planner believes the growing tables to be.
const COMPARE = `
  SELECT r."row", r.role, u.id AS "userId", m.role AS "heldRole",
    EXISTS (SELECT FROM "SiteRole" WHERE "siteId" = $3 AND name = r.role) AS "isCustomRole",
    (SELECT email FROM "User" WHERE username = r.username AND email <> r.email) AS "usernameHolder",
    CASE WHEN g.email <> r.email THEN g.email WHEN a.email <> r.email THEN a.email END AS "subjectHolder",
    array_remove(ARRAY [
      CASE WHEN r.username <> coalesce(u.username, '') THEN 'username' END,
      CASE WHEN r.hash <> coalesce(u."passwordHash", '') THEN 'password hash' END,
      CASE WHEN r.google IS NOT NULL AND g.email IS NULL THEN 'Google subject' END,
      CASE WHEN r.apple IS NOT NULL AND a.email IS NULL THEN 'Apple subject' END,
      CASE WHEN r.role <> m.role THEN 'role' END], NULL) AS differences
  FROM import_row r
  LEFT JOIN LATERAL (SELECT * FROM "User" WHERE email = r.email LIMIT 1) u ON u.status <> 'pending'
  LEFT JOIN LATERAL (SELECT role FROM "Membership" WHERE "siteId" = $3 AND "userId" = u.id LIMIT 1) m ON true
  LEFT JOIN LATERAL (${holderOf("google")}) g ON true
  LEFT JOIN LATERAL (${holderOf("apple")}) a ON true
  WHERE r."row" > $1 AND r."row" <= $2 AND r.code IS NULL
  ORDER BY r."row"`;

export interface Plan {
  newRows: number[];
  /** Existing users who become members of the site, as when each site of a multisite is imported in turn. */
  joining: { userId: string; role: string }[];
  unchanged: number;
  skips: (Skip & { row: number })[];
}

function findClash({
  role,
  isCustomRole,
  userId,
  usernameHolder,
  subjectHolder,
}: Comparison): Skip | undefined {
  // It was known when the file was read, and has been deleted since.
  if (role && !isCustomRole && !BUILT_IN_ROLES.has(role)) return unknownRole(role);
  if (subjectHolder)
    return new Skip("subject_taken", `Its Google or Apple subject is linked to ${subjectHolder}.`);
  if (!userId && usernameHolder)
    return new Skip(
      "username_taken",
      `Its username belongs to ${usernameHolder}. Change it, or leave it empty.`,
    );
  return undefined;
}

/** Decides what becomes of the staged rows after `after`, up to `last`. It writes nothing. */
export async function planBatch(
  client: pg.Client,
  after: number,
  last: number,
  siteId?: string,
): Promise<Plan> {
  const plan: Plan = { newRows: [], joining: [], unchanged: 0, skips: [] };
  for (const comparison of (await client.query<Comparison>(COMPARE, [after, last, siteId])).rows) {
    const { row, role, userId, heldRole, differences } = comparison;
    const clash = findClash(comparison);
    if (clash) plan.skips.push({ row, code: clash.code, reason: clash.reason });
    else if (!userId) plan.newRows.push(row);
    else {
      if (role && !heldRole) plan.joining.push({ userId, role });
      const reason = `The address has an account, so the row's ${differences.join(", ")} was not taken.`;
      if (differences.length > 0) plan.skips.push({ row, code: "account_exists", reason });
      else plan.unchanged++;
    }
  }
  return plan;
}
