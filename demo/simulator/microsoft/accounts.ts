import { type Claims, emailFor, guidFor, textOf } from "../claims";
import type { Account, PersonaSketch } from "../personas";
import { MicrosoftError } from "./errors";
import { type Authority, consumerTenantId, findObstacle, otherTenant } from "./tenants";

/** A work account whose domain is verified. Its subject is its object ID. */
export function microsoftAccount(given: Claims): Account {
  const email = emailFor(given, textOf(given.oid));
  const guid = guidFor(`microsoft:${email}`);
  const oid = given.tid === consumerTenantId ? `00000000-0000-0000${guid.slice(18)}` : guid;
  // xms_edov is only ever sent beside an address.
  const mailbox = given.email === null ? {} : { email, xms_edov: true };
  return {
    subject: textOf(given.oid) ?? oid,
    claims: { oid, preferred_username: email, ...mailbox, ...given },
  };
}

/** The account as an authority knows it. A guest is another object in each tenant, and itself at `common`. */
export function admit(authority: Authority, account: Account, homeId: string): Account {
  const tid = textOf(account.claims.tid) ?? homeId;
  const obstacle = findObstacle(authority, tid);
  if (!obstacle) return { ...account, claims: { tid, ...account.claims } };
  if (!account.isGuest || authority.tenantId === consumerTenantId) throw new MicrosoftError(obstacle);
  const oid = guidFor(`${authority.tenantId}:${account.subject}`);
  const asGuest = { tid: authority.tenantId, oid, idp: `https://sts.windows.net/${tid}/` };
  return { ...account, subject: oid, claims: { ...account.claims, ...asGuest } };
}

export const microsoftPersonas: PersonaSketch[] = [
  {
    id: "work",
    claims: { email: "work@example.com", name: "Wim Okafor" },
    description: "A work account. The xms_edov claim says that its domain is verified.",
  },
  {
    id: "unverified",
    claims: { email: "unverified@example.org", name: "Una Vogel", xms_edov: null },
    description: "A work account without xms_edov, so its address proves nothing.",
  },
  {
    id: "personal",
    claims: { email: "personal@outlook.com", name: "Pia Sund", tid: consumerTenantId, xms_edov: "1" },
    description: 'A personal account, whose xms_edov is the string "1".',
  },
  {
    id: "guest",
    claims: { email: "guest@example.net", name: "Gus Tanaka", tid: otherTenant.id },
    isGuest: true,
    description: "From another tenant. A hub that is limited to one tenant sees a guest, with an idp claim.",
  },
  {
    id: "no-email",
    claims: {
      email: null,
      name: "Noel Marsh",
      oid: guidFor("no-email"),
      preferred_username: "noel@example.com",
    },
    description: "A work account without an address.",
  },
];
