import { COMMAND_LINE } from "@/lib/domain/access/authority";
import { pageQuery } from "@/lib/domain/access/members";
import { rolesWaitingFor } from "@/lib/domain/access/waiting-roles";
import { searchUsers } from "@/lib/flows/admin/user-search";
import * as users from "@/lib/flows/admin/users";
import { db } from "@/lib/platform/db/client";
import type { User } from "@/lib/platform/db/generated/client";
import { canSendMail } from "@/lib/domain/mail/outbox";
import { hasSecondFactor } from "@/lib/domain/methods/totp/second-factor";
import { isContested } from "@/lib/domain/users/address-proof";
import { waysInOf } from "@/lib/domain/users/credentials";
import { requireUser } from "@/lib/domain/users/find";
import { parseMetadata, parseOptions } from "./arguments";
import type { Outcome } from "./hub-command";
import { shownEmail, table, unverifiedWarning } from "./output";
import { readPassword } from "./password-input";

type Summary = Pick<
  User,
  "id" | "email" | "emailVerified" | "username" | "name" | "status" | "isNetworkAdmin"
>;

function summarize({ id, email, emailVerified, username, name, status, isNetworkAdmin }: Summary): Summary {
  return { id, email, emailVerified, username, name, status, isNetworkAdmin };
}

export const changed = (user: User, text: string): Outcome => ({
  value: summarize(user),
  text: `${user.email} ${text}`,
});

function wayInFor({ email, isNetworkAdmin }: User): string {
  // An admin's account is linked at once only by the provider that runs the mailbox.
  const byProvider = `They can sign in with a provider that has this address${isNetworkAdmin ? ", if it runs the mailbox" : ""}.`;
  const byMail = canSendMail() ? " “Forgot password”, or" : "";
  return `${byProvider} For a password, use${byMail}: foyer users set-password ${shellWord(email)} < password.txt`;
}

const shellWord = (text: string): string =>
  /^[\w@.+-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;

export async function create(
  email: string,
  options: { name?: string; username?: string; admin?: boolean; passwordStdin?: boolean },
): Promise<Outcome> {
  const { name, username, admin: isNetworkAdmin } = options;
  const password = options.passwordStdin ? await readPassword() : undefined;
  const user = await users.createUser(COMMAND_LINE, { email, name, username, password, isNetworkAdmin });
  const hint = password ? "" : `\n${wayInFor(user)}`;
  return changed(user, `is now ${isNetworkAdmin ? "a network admin" : "a user"}.${hint}`);
}

export async function show(userName: string): Promise<Outcome> {
  const user = await requireUser(db(), userName);
  const where = { userId: user.id };
  const identities = await db().identity.findMany({
    where,
    select: { provider: true, subject: true, email: true },
  });
  const held = await db().membership.findMany({
    where,
    include: { site: true },
    orderBy: { site: { slug: "asc" } },
  });
  const value = {
    ...summarize(user),
    emailVoucher: user.emailVoucher,
    isContested: await isContested(db(), user.id),
    hasPassword: user.passwordHash !== null,
    hasTwoFactor: await hasSecondFactor(db(), user.id),
    sessions: await db().session.count({ where: { ...where, expiresAt: { gt: new Date() } } }),
    createdAt: user.createdAt,
    lastSignInAt: user.lastSignInAt,
    identities,
    memberships: held.map(({ site, role }) => ({ site: site.slug, role })),
    waitingRoles: (await rolesWaitingFor(db(), user.email)).map(({ site, role }) => ({ site, role })),
  };
  const waysIn = (await waysInOf(db(), user)).map(({ method }) => method);
  const text = table([
    ["Id", user.id],
    ["Email", shownEmail(user) + (value.isContested ? " (contested)" : "")],
    ["Vouched for by", user.emailVoucher ?? "-"],
    ["Username", user.username ?? "-"],
    ["Name", user.name ?? "-"],
    ["Status", statusOf(user)],
    ["Ways in", waysIn.join(", ") || "-"],
    ["Two-factor", value.hasTwoFactor ? "on" : "off"],
    ["Sessions", String(value.sessions)],
    ["Sites", rolesText(value.memberships)],
    ["Waiting roles", rolesText(value.waitingRoles)],
    ["Created", user.createdAt.toISOString()],
    ["Last sign-in", user.lastSignInAt?.toISOString() ?? "never"],
  ]);
  return { value, text };
}

const rolesText = (roles: { site: string; role: string }[]): string =>
  roles.map(({ site, role }) => `${site} (${role})`).join(", ") || "-";

const statusOf = (user: Summary): string => `${user.status}${user.isNetworkAdmin ? ", network admin" : ""}`;

export async function list(options: { search?: string; after?: string }): Promise<Outcome> {
  const { limit } = parseOptions(pageQuery.pick({ limit: true }), options);
  const page = await searchUsers({ text: options.search, after: options.after, limit });
  const rows = page.users.map((user) => [
    shownEmail(user),
    user.username ?? "-",
    statusOf(user),
    user.name ?? "-",
  ]);
  const more = page.next ? `\nFor more, add --after ${page.next}` : "";
  return {
    value: { users: page.users.map(summarize), next: page.next },
    text: rows.length > 0 ? table([["EMAIL", "USERNAME", "STATUS", "NAME"], ...rows]) + more : "No users.",
  };
}

export async function promote(userName: string): Promise<Outcome> {
  const user = await users.setNetworkAdmin(COMMAND_LINE, userName, true);
  return changed(user, `is a network admin.${unverifiedWarning(user)}`);
}

export async function demote(userName: string): Promise<Outcome> {
  return changed(await users.setNetworkAdmin(COMMAND_LINE, userName, false), "is not a network admin.");
}

export async function deactivate(userName: string): Promise<Outcome> {
  return changed(await users.deactivateUser(COMMAND_LINE, userName), "is deactivated and signed out.");
}

export async function reactivate(userName: string): Promise<Outcome> {
  return changed(await users.reactivateUser(COMMAND_LINE, userName), "is active.");
}

export async function signOut(userName: string): Promise<Outcome> {
  const user = await requireUser(db(), userName);
  await users.signOutUser(COMMAND_LINE, user.id);
  return changed(user, "is signed out everywhere.");
}

export async function resetSecondFactor(userName: string): Promise<Outcome> {
  const user = await requireUser(db(), userName);
  await users.resetTwoFactor(COMMAND_LINE, user.id);
  return changed(user, "has two-factor off.");
}

export async function setPassword(userName: string): Promise<Outcome> {
  const user = await users.setUserPassword(COMMAND_LINE, userName, await readPassword());
  return changed(user, "has a new password, and is signed out everywhere.");
}

export async function metadata(userName: string, json?: string): Promise<Outcome> {
  const value =
    json === undefined
      ? (await requireUser(db(), userName)).metadata
      : await users.setNetworkMetadata(COMMAND_LINE, userName, parseMetadata(json));
  return { value, text: JSON.stringify(value, null, 2) };
}

export async function remove(userName: string): Promise<Outcome> {
  const user = await requireUser(db(), userName);
  await users.removeUser(COMMAND_LINE, user.id);
  return { value: { deleted: user.id }, text: `${user.email} is deleted.` };
}
