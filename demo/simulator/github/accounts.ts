import { z } from "zod";
import { type Claims, emailFor, sha256 } from "../claims";
import type { Account, PersonaSketch } from "../personas";

/** The claims are what `GET /user` answers, but for `emails` and `token_error`. */
export function githubAccount(given: Claims): Account {
  const { email: primary, email_verified: verified = true, public_email: publicEmail, ...profile } = given;
  const email = emailFor(given, z.int().safeParse(given.id).data?.toString());
  const id = given.id ?? sha256(`github:${email.toLowerCase()}`).readUIntBE(0, 5);
  const subject = JSON.stringify(id);
  const address = { email, primary: true, verified, visibility: publicEmail ? "public" : "private" };
  return {
    subject,
    claims: {
      id,
      login: email.replace(/@.*/, "").replace(/[^a-z0-9]+/gi, "-"),
      // A real one would send the browser off this machine.
      avatar_url: "",
      type: "User",
      name: null,
      email: publicEmail ?? null,
      emails: primary === null ? [] : [address],
      ...profile,
    },
  };
}

const noreply = "7654321+private@users.noreply.github.com";

export const githubPersonas: PersonaSketch[] = [
  {
    id: "verified",
    claims: { email: "octo@example.com", public_email: "octo@example.com", name: "Octavia Katz" },
    description: "A verified primary address, which her profile shows.",
  },
  {
    id: "private",
    claims: {
      id: 7654321,
      email: "private@example.com",
      emails: [
        { email: noreply, primary: false, verified: true, visibility: null },
        { email: "private@example.com", primary: true, verified: true, visibility: "private" },
      ],
    },
    description: "Has no name and keeps the address private. A noreply address is listed first.",
  },
  {
    id: "noreply",
    claims: {
      email: "1234567+noreply@users.noreply.github.com",
      id: 1234567,
      login: "noreply",
      name: "Nora Pley",
    },
    description: "Her only address is a noreply one, which takes no mail.",
  },
  {
    id: "unverified",
    claims: { email: "unverified@example.org", email_verified: false, name: "Una Vogel" },
    description: "An unverified primary address.",
  },
  {
    id: "refused",
    claims: {
      email: "refused@example.org",
      email_verified: false,
      name: "Ray Fusco",
      token_error: "unverified_user_email",
    },
    description: "An unverified primary address, for which GitHub gives no token.",
  },
];
