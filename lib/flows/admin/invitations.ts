import { z } from "zod";
import {
  changeAccess,
  requireCapability,
  requireToHold,
  type AccessChange,
  type Authority,
} from "@/lib/domain/access/authority";
import {
  INVITATION_STATES,
  stateOf,
  takeInvitation,
  isUnchosen,
  loadInvitations,
  type LoadedInvitation,
} from "@/lib/domain/access/invitations";
import type { pageQuery } from "@/lib/domain/access/members";
import { JOINING_ROLE } from "@/lib/domain/access/roles";
import { hasNoAddress } from "@/lib/domain/mail/no-address";
import { queueMail } from "@/lib/domain/mail/outbox";
import { HUB_SITE_ID } from "@/lib/domain/network/directory";
import { hubUrl } from "@/lib/domain/network/return-to";
import { BY_MAIL, holdsProvedAddress } from "@/lib/domain/users/address-proof";
import { requireEmail, typedEmail } from "@/lib/domain/users/email";
import { isAdmittedUninvited } from "@/lib/domain/users/sign-up-policy";
import { config } from "@/lib/platform/config/config";
import { db, type Transaction } from "@/lib/platform/db/client";
import type { User } from "@/lib/platform/db/generated/client";
import { raw, sql } from "@/lib/platform/db/prepared";
import { FoyerError } from "@/lib/platform/http/errors";
import { accountLimit, spendWithin } from "@/lib/platform/http/limits";
import type { Locale } from "@/lib/platform/i18n/locale";
import { DAY_MS, fromNow } from "@/lib/platform/process/time";

// Long enough for a holiday.
const LIFETIME_DAYS = 14;

export const invitationSchema = z
  .object({
    id: z.uuid(),
    email: z.string(),
    site: z.string(),
    role: z.string(),
    url: z.string().describe("Leads to the sign-up page. It proves nothing."),
    state: z
      .enum([...INVITATION_STATES, "taken"])
      .describe(
        "lapsed: its maker can no longer give the role. taken: the address has an account, which has the role now.",
      ),
    expiresAt: z.iso.datetime(),
  })
  .meta({ id: "Invitation" });

export type Invitation = z.infer<typeof invitationSchema>;

const placeOf = ({ site }: LoadedInvitation): string =>
  site.id === HUB_SITE_ID ? config().FOYER_NAME : site.name;

/** The hub does not know a site's port. With one in its own origin, a guess would be a dead end. */
function homeOf({ site }: LoadedInvitation): string | undefined {
  const { protocol, port } = config().FOYER_ORIGIN;
  const [host] = site.hosts.toSorted((a, b) => a.length - b.length);
  return host && !port ? `${protocol}//${host}/` : undefined;
}

function viewOf(invitation: LoadedInvitation): Invitation {
  const { id, email, site, role, expiresAt } = invitation;
  const url = hubUrl("/signup", { invitation: id, return_to: homeOf(invitation) });
  return {
    id,
    email,
    site: site.slug,
    role,
    url,
    state: stateOf(invitation),
    expiresAt: expiresAt.toISOString(),
  };
}

/** What the link's page shows. */
export async function peekInvitation(id: string): Promise<{ email: string; place: string } | undefined> {
  if (!z.uuid().safeParse(id).success) return undefined;
  const [found] = await loadInvitations(db(), sql`id = ${id}::uuid`);
  return found && stateOf(found) === "open" ? { email: found.email, place: placeOf(found) } : undefined;
}

/** Not a deactivated account, whose address may be about to go to someone new. */
async function provedHolderOf(tx: Transaction, email: string): Promise<User | undefined> {
  const [user] = await tx.$queryRaw<User[]>`
    SELECT * FROM "User" u WHERE email = ${email} AND status = 'active' AND ${raw(holdsProvedAddress())}`;
  return user;
}

/** A network admin's token or cookies can be used by a site, so only the console and the commands count. */
const isOperator = ({ basis }: Authority): boolean => basis.kind === "network";

async function requireNoChosenRole(
  { tx, site, grantOf }: AccessChange,
  by: Authority,
  holder: User,
  role: string,
): Promise<void> {
  if (site.id === HUB_SITE_ID && role === JOINING_ROLE)
    throw new FoyerError("EMAIL_TAKEN", { field: "email" });
  const held = await tx.membership.findFirst({ where: { siteId: site.id, userId: holder.id } });
  if (!held) return;
  if (!isUnchosen(held)) throw new FoyerError("ALREADY_MEMBER", { field: "email" });
  requireToHold(by, grantOf(held.role));
}

async function requireWithinSiteLimits({ tx, site }: AccessChange, email: string): Promise<void> {
  const hasAccount = (await tx.user.count({ where: { email, status: { not: "pending" } } })) > 0;
  if (!hasAccount && !site.admitsInvitees && !isAdmittedUninvited(email, BY_MAIL))
    throw new FoyerError("SIGNUP_CLOSED", {
      reason: `The operator can allow it: foyer sites update ${site.slug} --admit-invitees`,
    });
  const refusal =
    (await spendWithin(tx, accountLimit("invitationsBySite", site.id))) ??
    (await spendWithin(tx, accountLimit("mailBySource", email, site.id)));
  if (refusal) throw refusal;
}

interface Invitee {
  email: string;
  role?: string;
  /** Of the mail, unless the address has an account. */
  locale?: Locale;
  /** The id of the invitation that this repeats, which may have been withdrawn while the request waited. */
  resends?: string;
}

/** It replaces the address's earlier invitation to this site, whose link goes on working. */
export async function invite(by: Authority, invitee: Invitee): Promise<Invitation> {
  requireCapability(by, "manage_members");
  const { role = JOINING_ROLE, locale = "en" } = invitee;
  const email = requireEmail(invitee.email);
  if (hasNoAddress({ email })) throw new FoyerError("INVALID_EMAIL", { field: "email" });
  return changeAccess(by, async (change) => {
    const { tx, site, grantOf, record } = change;
    const where = { email_siteId: { email, siteId: site.id } };
    const earlier = await tx.invitation.findUnique({ where });
    if (invitee.resends && earlier?.id !== invitee.resends) throw new FoyerError("INVITATION_NOT_FOUND");
    for (const name of [role, earlier?.role ?? role]) requireToHold(by, grantOf(name));
    const holder = await provedHolderOf(tx, email);
    if (holder) await requireNoChosenRole(change, by, holder, role);
    if (!isOperator(by)) await requireWithinSiteLimits(change, email);

    const terms = {
      role,
      isFromOperator: isOperator(by),
      makerId: by.person?.userId ?? null,
      keyHash: by.basis.kind === "key" ? by.basis.hash : null,
      expiresAt: fromNow(LIFETIME_DAYS * DAY_MS),
    };
    const create = { ...terms, ...where.email_siteId };
    // Its maker's authority has just been checked.
    const made = {
      ...(await tx.invitation.upsert({ where, create, update: terms })),
      site,
      maker: null,
      hasWorkingKey: true,
    };
    await record("invited", { email, role });

    const [view, values] = [viewOf(made), { place: placeOf(made), days: LIFETIME_DAYS }];
    if (!holder) {
      await queueMail(
        tx,
        { email, name: null, locale },
        { template: "invitation", values, actionUrl: view.url },
      );
      return view;
    }
    await takeInvitation(tx, made, holder.id);
    const url = hubUrl("/login", { return_to: homeOf(made) });
    await queueMail(tx, holder, { template: "addedToSite", values, actionUrl: url });
    return { ...view, url, state: "taken" };
  });
}

type Page = z.infer<typeof pageQuery>;

/** For the operator, or with `siteId` for one site. The newest come first. */
export async function findInvitations(
  { after, limit }: Page,
  siteId?: string,
): Promise<{ invitations: Invitation[]; next: string | null }> {
  const ofSite = siteId ? sql`"siteId" = ${siteId}::uuid` : sql`true`;
  const onPage = after ? sql`id < ${after}::uuid` : sql`true`;
  const found = await loadInvitations(db(), sql`${ofSite} AND ${onPage} ORDER BY id DESC LIMIT ${limit + 1}`);
  const invitations = found.slice(0, limit).map(viewOf);
  return { invitations, next: found.length > limit ? (invitations.at(-1)?.id ?? null) : null };
}

export function listInvitations(by: Authority, page: Page): ReturnType<typeof findInvitations> {
  requireCapability(by, "manage_members");
  return findInvitations(page, by.site.id);
}

/** An invitation is named by its id or its address. */
async function requireInvitation(
  tx: Transaction,
  siteId: string,
  name: string,
): Promise<Invitee & { id: string; role: string }> {
  const named = z.uuid().safeParse(name).success ? { id: name } : { email: typedEmail(name) ?? "" };
  const found = await tx.invitation.findFirst({ where: { siteId, ...named } });
  if (!found) throw new FoyerError("INVITATION_NOT_FOUND");
  return found;
}

/** It becomes the sender's own, and starts its time anew. */
export async function resendInvitation(by: Authority, name: string, locale?: Locale): Promise<Invitation> {
  requireCapability(by, "manage_members");
  const { id, email, role } = await requireInvitation(db(), by.site.id, name);
  return invite(by, { email, role, locale, resends: id });
}

export async function withdrawInvitation(by: Authority, name: string): Promise<void> {
  requireCapability(by, "manage_members");
  return changeAccess(by, async ({ tx, site, grantOf, record }) => {
    const { id, email, role } = await requireInvitation(tx, site.id, name);
    requireToHold(by, grantOf(role));
    const { count } = await tx.invitation.deleteMany({ where: { id } });
    if (count === 0) throw new FoyerError("INVITATION_NOT_FOUND");
    await record("invitation-withdrawn", { email, role });
  });
}
