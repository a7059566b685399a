import { type Claims, defaultIdentity, subjectFor, textOf } from "./claims";
import { githubAccount, githubPersonas } from "./github/accounts";
import { microsoftAccount, microsoftPersonas } from "./microsoft/accounts";
import { oidcAccount, oidcPersonas } from "./oidc/accounts";
import type { IdTokenProvider, Provider } from "./options";

/** Whoever is signed in at the provider. */
export interface Account {
  subject: string;
  /** Laid over the ID token's standard claims; `null` leaves one out. */
  claims: Claims;
  /** Laid over the answer of the userinfo endpoint. */
  userinfo?: Claims;
  /** Apple only: laid over the `user` object of a first authorization; `null` sends none. */
  user?: Claims | null;
  /** Microsoft only: whether the account is a guest in the tenants that are not its own. */
  isGuest?: boolean;
  /** Laid over the finished ID token of a code flow, to make one that the provider never would. */
  idToken?: Claims;
  /** Signs the ID token of a code flow with a key that is not published. */
  key?: "unknown";
}

export interface Persona extends Account {
  id: string;
  email: string | undefined;
  description: string;
}

interface Traits extends Partial<Account> {
  id: string;
  email?: string;
  name?: [given: string, family: string];
  description: string;
}

/** A persona, before its provider has filled in the claims that are not given. */
export type PersonaSketch = Omit<Persona, "subject" | "email">;

function idTokenAccount(provider: IdTokenProvider, given: Claims): Account {
  const identity = defaultIdentity(provider, given);
  return { subject: identity.sub, claims: { ...identity, ...given } };
}

/** Makes an ordinary account of each provider, but for the given claims. */
export const accountMakers: Record<Provider, (given: Claims) => Account> = {
  google: (given) => idTokenAccount("google", given),
  apple: (given) => idTokenAccount("apple", given),
  microsoft: microsoftAccount,
  github: githubAccount,
  oidc: oidcAccount,
};

function fromSketch(provider: Provider, sketch: PersonaSketch): Persona {
  const { claims, userinfo, description } = sketch;
  const name = textOf(claims.name ?? userinfo?.name);
  return {
    ...sketch,
    ...accountMakers[provider](claims),
    email: textOf(claims.email ?? userinfo?.email),
    description: name ? `${name}. ${description}` : description,
  };
}

function persona(provider: IdTokenProvider, { name, ...traits }: Traits): Persona {
  const { id, email } = traits;
  const subject = traits.subject ?? subjectFor(provider, email ?? id);
  const mailbox = email ? { email, email_verified: true } : {};
  const base = { ...traits, email, subject, claims: { sub: subject, ...mailbox, ...traits.claims } };
  if (!name) return base;
  const [given, family] = name;
  const named = { ...base, description: `${given} ${family}. ${traits.description}` };
  // Apple never puts the name in a token.
  if (provider === "apple") return { ...named, user: { name: { firstName: given, lastName: family } } };
  const profile = { name: `${given} ${family}`, given_name: given, family_name: family };
  return { ...named, claims: { ...base.claims, ...profile } };
}

const ada = persona("google", {
  id: "ada",
  email: "ada@gmail.com",
  name: ["Ada", "Lovelace"],
  description: "An ordinary Gmail account.",
});

const googleTraits: Traits[] = [
  { id: "admin", email: "admin@gmail.com", name: ["Demo", "Admin"], description: "The demo's admin." },
  {
    id: "workspace",
    email: "workspace@example.com",
    name: ["Wanda", "Weber"],
    claims: { hd: "example.com" },
    description: "A Workspace account, with an hd claim.",
  },
  {
    id: "third-party",
    email: "third-party@example.org",
    name: ["Theo", "Park"],
    description: "A verified address for which Google is not authoritative.",
  },
  {
    id: "unverified",
    email: "unverified@example.org",
    name: ["Una", "Vogel"],
    claims: { email_verified: false },
    description: "An unverified address.",
  },
  { id: "no-name", email: "no-name@gmail.com", description: "Has no name at all." },
  {
    id: "userinfo-only",
    email: "userinfo-only@gmail.com",
    userinfo: { name: "Ines Ferro", given_name: "Ines", family_name: "Ferro" },
    description: "Ines Ferro. Her name comes from the userinfo endpoint, not the token.",
  },
  {
    id: "before-change",
    email: "before-change@example.com",
    name: ["Chris", "Mohr"],
    description: "Before a change of address.",
  },
  {
    id: "after-change",
    email: "after-change@example.com",
    subject: subjectFor("google", "before-change@example.com"),
    name: ["Chris", "Mohr"],
    description: "The same subject with a new address.",
  },
  {
    id: "first-holder",
    email: "reissued@example.org",
    name: ["Rita", "Adler"],
    description: "The first holder of this address.",
  },
  {
    id: "second-holder",
    email: "reissued@example.org",
    subject: subjectFor("google", "second-holder"),
    name: ["Rafael", "Brandt"],
    description: "The same address with a new subject.",
  },
  {
    id: "bare-issuer",
    email: "bare-issuer@gmail.com",
    name: ["Bea", "Ito"],
    claims: { iss: "accounts.google.com" },
    description: "The issuer is spelled without https://.",
  },
  {
    id: "android",
    email: "android@gmail.com",
    name: ["Andy", "Roy"],
    claims: { azp: "android-app.apps.googleusercontent.com" },
    description: "The azp claim names an Android client.",
  },
];

const appleTraits: Traits[] = [
  {
    id: "grace",
    email: "grace@example.com",
    name: ["Grace", "Hopper"],
    description: "An ordinary account, with boolean flags.",
  },
  {
    id: "ada",
    email: "ada@gmail.com",
    name: ["Ada", "Lovelace"],
    description: "Shares her address with a Google persona, to show linking.",
  },
  {
    id: "string-flags",
    email: "string-flags@example.com",
    name: ["Sam", "Ferris"],
    claims: { email_verified: "true", is_private_email: "false" },
    description: "The flags are strings.",
  },
  {
    id: "relay",
    email: "k7x2m9q4pd@privaterelay.appleid.com",
    name: ["Rey", "Lang"],
    claims: { email_verified: "true", is_private_email: "true" },
    description: "A private relay address, with string flags.",
  },
  {
    id: "icloud-relay",
    email: "t5w8n3c6hz@private.icloud.com",
    name: ["Ivy", "Cole"],
    claims: { is_private_email: true },
    description: "A private relay address on the newer domain.",
  },
  {
    id: "unverified",
    email: "unverified@example.org",
    name: ["Una", "Vogel"],
    claims: { email_verified: "false" },
    description: 'A Work & School account whose email_verified is the string "false".',
  },
  { id: "no-name", email: "no-name@example.com", description: "Shares no name." },
  { id: "no-email", name: ["Noel", "Marsh"], description: "A Work & School account without an address." },
];

export const personas: Record<Provider, Persona[]> = {
  google: [ada, ...googleTraits.map((traits) => persona("google", traits))],
  apple: appleTraits.map((traits) => persona("apple", traits)),
  microsoft: microsoftPersonas.map((sketch) => fromSketch("microsoft", sketch)),
  github: githubPersonas.map((sketch) => fromSketch("github", sketch)),
  oidc: oidcPersonas.map((sketch) => fromSketch("oidc", sketch)),
};

export const defaultGooglePersona = ada;

/** An ordinary verified persona. The same address always gives the same subject. */
export function personaForEmail(provider: Provider, email: string): Persona {
  const made = { id: email, description: "Made on request." };
  return provider === "google" || provider === "apple"
    ? persona(provider, { ...made, email, name: ["Test", "Person"] })
    : fromSketch(provider, { ...made, claims: { email, name: "Test Person" } });
}

export function personaLabel({ email }: Persona): string {
  return email ?? "No email";
}
