import pg from "pg";
import { BUILT_IN_ROLES } from "@/lib/domain/access/roles";
import { holdsProvedAddress } from "@/lib/domain/users/address-proof";
import { Skip, type Remark } from "./problems";
import { unknownRole } from "./roles";
import { subjectTaken, type SubjectSource } from "./subjects";

/** A staged row beside what the hub holds. A pending account counts for nothing: anyone can have made it. */
interface Comparison {
  row: number;
  role: string | null;
  isCustomRole: boolean;
  userId: string | null;
  heldRole: string | null;
  /** The account is the row's person, or nobody but the owner of its address can be in it. */
  mayGetRole: boolean;
  emailDigest: string;
  waitingRole: string | null;
  usernameHolder: string | null;
  /** For each source, the other account that has its subject. */
  subjectHolders: (string | null)[];
  /** What the row gives and the existing account does not have. */
  differences: string[];
}

const joinHolder = ({ provider, field }: SubjectSource): string => `
  LEFT JOIN LATERAL (SELECT (SELECT email FROM "User" WHERE id = "userId") FROM "Identity"
    WHERE provider = ${pg.escapeLiteral(provider)} AND subject = r.${field} LIMIT 1) ${field}_holder ON true`;

const otherHolder = ({ field }: SubjectSource): string => `nullif(${field}_holder.email, r.email)`;

const hasSubject = ({ field }: SubjectSource): string =>
  `, CASE WHEN r.${field} IS NOT NULL THEN ${field}_holder.email IS NOT NULL END`;

// The hash is the first of the secrets.
const subjectDiffers = ({ name }: SubjectSource, index: number): string =>
  `CASE WHEN NOT same.secrets[${index + 2}] THEN ${pg.escapeLiteral(`${name} subject`)} END,`;

const digestOf = (text: string): string => `encode(sha256(convert_to(${text}, 'UTF8')), 'hex')`;

// LIMIT makes each a look-up for one row, however empty the planner believes the growing tables to be.
const compare = (sources: SubjectSource[]): string => `
  SELECT r."row", r.role, u.id AS "userId", m.role AS "heldRole",
    CASE WHEN u.id IS NOT NULL AND r.role IS NOT NULL THEN
      ${holdsProvedAddress()}
      OR (true = ANY (same.secrets) AND (false = ANY (same.secrets)) IS NOT TRUE)
      OR (u."passwordHash" IS NULL AND u."lastSignInAt" IS NULL AND NOT EXISTS (SELECT FROM "Identity" WHERE "userId" = u.id))
    END IS TRUE AS "mayGetRole",
    digest AS "emailDigest",
    (SELECT role FROM "WaitingRole" WHERE "emailDigest" = digest AND "siteId" = $3) AS "waitingRole",
    EXISTS (SELECT FROM "SiteRole" WHERE "siteId" = $3 AND name = r.role) AS "isCustomRole",
    (SELECT email FROM "User" WHERE username = r.username AND email <> r.email AND status <> 'pending') AS "usernameHolder",
    ARRAY [${sources.map(otherHolder).join()}]::text[] AS "subjectHolders",
    array_remove(ARRAY [
      CASE WHEN r.username <> coalesce(u.username, '') THEN 'username' END,
      CASE WHEN NOT same.secrets[1] THEN 'password hash' END,
      ${sources.map(subjectDiffers).join(" ")}
      CASE WHEN r.role <> m.role THEN 'role' END], NULL) AS differences
  FROM import_row r
  LEFT JOIN LATERAL (SELECT * FROM "User" WHERE email = r.email LIMIT 1) u ON u.status <> 'pending'
  LEFT JOIN LATERAL (SELECT role FROM "Membership" WHERE "siteId" = $3 AND "userId" = u.id
    AND NOT ("isSelfJoined" AND role <> coalesce(r.role, role)) LIMIT 1) m ON true
  ${sources.map(joinHolder).join("")}
  CROSS JOIN LATERAL (SELECT CASE WHEN u.id IS NOT NULL THEN ${digestOf("r.email")} END AS digest) address
  -- Whether the account has each of the row's ways in, or null where the row gives none. A name is no evidence.
  CROSS JOIN LATERAL (SELECT CASE WHEN u.id IS NOT NULL THEN ARRAY [
    r.hash = coalesce(u."passwordHash", '') OR ${digestOf("r.hash")} = coalesce(u."firstHashDigest", '')
    ${sources.map(hasSubject).join("")}] END AS secrets) same
  WHERE r."row" > $1 AND r."row" <= $2 AND r.code IS NULL
  ORDER BY r."row"`;

export interface Plan {
  newRows: number[];
  /** Existing users who become members of the site, as when each site of a multisite is imported in turn. */
  joining: { userId: string; role: string; emailDigest: string }[];
  /** Roles that go to whoever proves the address. Those that wait already are left out. */
  waiting: { emailDigest: string; role: string }[];
  unchanged: number;
  /** Rows that are skipped, or that give their role and no more. */
  remarks: (Remark & { row: number })[];
}

function findClash(
  { role, isCustomRole, userId, usernameHolder, subjectHolders }: Comparison,
  sources: SubjectSource[],
): Skip | undefined {
  // It was known when the file was read, and has been deleted since.
  if (role && !isCustomRole && !BUILT_IN_ROLES.has(role)) return unknownRole(role);
  for (const [index, source] of sources.entries()) {
    const holder = subjectHolders[index];
    if (holder) return subjectTaken(source, holder);
  }
  if (!userId && usernameHolder)
    return new Skip(
      "username_taken",
      `Its username belongs to ${usernameHolder}. Change it, or leave it empty.`,
    );
  return undefined;
}

/** A row that is skipped changes nothing, so one that has a role to give is not skipped, whatever else differs. */
function planForAccount(plan: Plan, userId: string, comparison: Comparison): void {
  const { row, role, heldRole, mayGetRole, emailDigest, waitingRole, differences } = comparison;
  const notTaken =
    differences.length > 0 &&
    `The address has an account, so the row's ${differences.join(", ")} was not taken.`;
  if (!role || heldRole) {
    if (notTaken) plan.remarks.push({ row, code: "account_exists", reason: notTaken });
    else plan.unchanged++;
    return;
  }
  plan.unchanged++;
  if (mayGetRole) {
    plan.joining.push({ userId, role, emailDigest });
    if (notTaken) plan.remarks.push({ row, code: "role_only", reason: notTaken });
    return;
  }
  if (waitingRole !== role) plan.waiting.push({ emailDigest, role });
  const reason =
    "Nothing shows that the account at this address is this person's, so the role waits until the address is proved.";
  plan.remarks.push({ row, code: "role_waits", reason });
}

/** Decides what becomes of the staged rows after `after`, up to `last`. It writes nothing. */
export async function planBatch(
  client: pg.Client,
  after: number,
  last: number,
  sources: SubjectSource[],
  siteId?: string,
): Promise<Plan> {
  const plan: Plan = { newRows: [], joining: [], waiting: [], unchanged: 0, remarks: [] };
  for (const comparison of (await client.query<Comparison>(compare(sources), [after, last, siteId])).rows) {
    const { row, userId } = comparison;
    const clash = findClash(comparison, sources);
    if (clash) plan.remarks.push({ row, code: clash.code, reason: clash.reason });
    else if (userId) planForAccount(plan, userId, comparison);
    else plan.newRows.push(row);
  }
  return plan;
}
