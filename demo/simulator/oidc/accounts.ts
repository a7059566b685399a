import { type Claims, emailFor, guidFor, textOf } from "../claims";
import type { Account, PersonaSketch } from "../personas";

export function oidcAccount(given: Claims): Account {
  const email = emailFor(given, textOf(given.sub));
  const subject = textOf(given.sub) ?? guidFor(`oidc:${email}`);
  const mailbox = given.email === null ? {} : { email, email_verified: true };
  return { subject, claims: { sub: subject, ...mailbox, ...given } };
}

export const oidcPersonas: PersonaSketch[] = [
  {
    id: "staff",
    claims: { email: "staff@example.com", name: "Stella Fox" },
    description: "An ordinary account, with a verified address.",
  },
  {
    id: "ada",
    claims: { email: "ada@gmail.com", name: "Ada Lovelace" },
    description: "The issuer vouches for an address outside its own domain.",
  },
  {
    id: "unverified",
    claims: { email: "unverified@example.org", name: "Una Vogel", email_verified: false },
    description: "An unverified address.",
  },
  {
    id: "userinfo-only",
    claims: { sub: "userinfo-only", email: null },
    userinfo: { email: "userinfo-only@example.com", email_verified: true, name: "Ines Ferro" },
    description: "Her name and address come from the userinfo endpoint, not the token.",
  },
  {
    id: "no-email",
    claims: { sub: "no-email", email: null, name: "Noel Marsh" },
    description: "An account without an address.",
  },
];
