// Uses a release as its people, sites and operator would, by HTTP and commands alone. All of them are test personas.
import assert from "node:assert/strict";
import { createHash, randomBytes } from "node:crypto";
import { writeFileSync } from "node:fs";
import path from "node:path";
import { URI } from "otpauth";
import type { Client, Reply } from "@/test/client";
import type { Simulated } from "@/test/simulated";

interface Release {
  /** Runs a command, and gives its JSON. */
  foyer: (args: string[], input?: string) => Reply["json"];
  folder: string;
  simulated: Simulated;
  browser: () => Client;
  app: () => Client;
}

/** What the people and the sites hold on the day of the upgrade, and what the release answered them. */
export type Held = Awaited<ReturnType<typeof populate>> & { secret: string };

const PASSWORD = "lantern orchard violin";
const RETURN_TO = "https://studio.example.test/compose?draft=42&q=a%26b#top";
/** phpass's own test vector. */
const IMPORTED = { password: "test12345", hash: "$P$9IQRaTwmfeRo7ud9Fh4E2PdI0S3r.L0" };

function ok(reply: Reply) {
  assert(reply.status < 400 && !reply.error, `${reply.status} ${reply.error} ${reply.text}`);
  return reply;
}

const bearer = (token: string) => ({ headers: { authorization: `Bearer ${token}` } });
const cookiesOf = (browser: Client) => Object.fromEntries(browser.cookies);

export async function populate(release: Release) {
  const sites = addSites(release);
  const member = await addMember(release, sites.links.key);
  return {
    returnTo: RETURN_TO,
    sites,
    member,
    admin: await addAdmin(release),
    apple: await addAppleUser(release),
    app: await addAppUser(release, member.referralCode),
    twoFactor: await addTwoFactorUser(release),
    ended: await addEndedSessions(release),
    mailed: await addMailedLinks(release),
    imported: addImportedUsers(release),
    queuedMail: addPasswordUser(release, "queued@example.com"),
    // Last, so that they show all of the above.
    answers: await recordAnswers(release, sites.studio.key, member),
  };
}

function addSites({ foyer }: Release) {
  const create = (...args: string[]): string => foyer(["sites", "create", ...args]).key;
  const replacedKey = create("Studio", "--host", "studio.example.test", "--policy", "members-only");
  const keyInGrace = create("Links", "--host", "links.test", "--host", "www.links.test");
  foyer(["sites", "roles", "set", "studio", "booker", "read", "book_shows"]);
  foyer(["sites", "teams", "set", "studio", "band", "The Bänd"]);
  return {
    studio: { key: foyer(["sites", "rotate-key", "studio"]).key as string, replacedKey },
    links: { key: foyer(["sites", "rotate-key", "links", "--grace", "1d"]).key as string, keyInGrace },
  };
}

function addPasswordUser({ foyer }: Release, email: string, ...options: string[]) {
  foyer(["users", "create", email, "--password-stdin", ...options], PASSWORD);
  return { email, password: PASSWORD };
}

async function signInWithPassword({ browser }: Release, login: string, fields = {}) {
  const client = browser();
  ok(await client.submit("/forms/sign-in", { login, password: PASSWORD, ...fields }));
  return client;
}

async function addMember({ foyer, simulated, browser, app }: Release, linksKey: string) {
  const claims = { sub: "100000000000000000001", email: "member@gmail.com", name: "Zoë (test persona)" };
  const client = browser();
  const { user } = ok(await simulated.pressGoogleButton(client, claims, { role: "seller" })).json;
  foyer(["sites", "members", "set", "studio", user.id, "booker"]);
  foyer(["sites", "teams", "set-member", "studio", "band", user.id, "editor"]);
  foyer(["sites", "metadata", "studio", user.id, '{"plan":"pro","seats":[1,2]}']);
  foyer(["users", "metadata", user.id, '{"motto":"密码 \\"quoted\\""}']);

  const verifier = randomBytes(32).toString("base64url");
  const challenge = createHash("sha256").update(verifier).digest("base64url");
  const query = new URLSearchParams({ return_to: "https://links.test/", challenge });
  const code = ok(await client.get(`/auth/handoff?${query}`)).location!.searchParams.get("code");
  const siteToken: string = ok(await app().post("/api/handoff", { code, verifier }, bearer(linksKey))).json
    .token;
  const { id, referralCode } = user as { id: string; referralCode: string };
  return { id, referralCode, claims, cookies: cookiesOf(client), siteToken };
}

async function addAdmin(release: Release) {
  const admin = addPasswordUser(release, "operator@example.com", "--admin", "--username", "operator");
  return {
    ...admin,
    username: "operator",
    cookies: cookiesOf(await signInWithPassword(release, admin.email)),
  };
}

async function addAppleUser({ simulated, browser }: Release) {
  const claims = { sub: "000001.0123456789abcdef0123456789abcdef.0001", email: "apple@icloud.com" };
  const client = browser();
  ok(
    await simulated.authorize(client, (await client.get("/auth/apple/start?terms=1")).location!, { claims }),
  );
  const id: string = ok(await client.get("/api/session")).json.user.id;
  return { id, claims, cookies: cookiesOf(client) };
}

async function addAppUser({ foyer, simulated, app }: Release, referralCode: string) {
  const googleToken = await simulated.idToken("google", { email: "app@gmail.com" });
  const body = { googleToken, terms: true, referralCode };
  const { user, tokens: first } = ok(await app().post("/api/auth/google/signup", body)).json;
  const { tokens } = ok(await app().post("/api/auth/refresh", { refreshToken: first.refreshToken })).json;
  foyer(["sites", "members", "set", "studio", user.id, "admin"]);
  return {
    id: user.id as string,
    accessToken: tokens.accessToken as string,
    refreshToken: tokens.refreshToken as string,
    usedRefreshToken: first.refreshToken as string,
  };
}

async function addTwoFactorUser(release: Release) {
  const person = addPasswordUser(release, "two-factor@example.com");
  const client = await signInWithPassword(release, person.email);
  ok(await client.submit("/forms/account/begin-two-factor"));
  const uri = /otpauth:[^"]+/
    .exec((await client.get("/account/two-factor")).text)![0]
    .replaceAll("&amp;", "&");
  const authenticator = URI.parse(uri);
  ok(await client.submit("/forms/account/confirm-two-factor", { code: authenticator.generate() }));
  const { text } = await client.get("/account/two-factor");
  const [usedCode, ...recoveryCodes] = [...text.matchAll(/<li>((?:\w{4}-){3}\w{4})</g)].map(
    ([, code]) => code!,
  );

  const begin = async (): Promise<string> =>
    (await release.app().post("/api/auth/password/signin", { login: person.email, password: PASSWORD })).json
      .error.challenge;
  ok(await release.app().post("/api/auth/totp", { challenge: await begin(), code: usedCode }));
  const secret = authenticator.secret.base32;
  return { ...person, secret, usedCode: usedCode!, recoveryCodes, waitingChallenge: await begin() };
}

async function addEndedSessions(release: Release) {
  const signedOut = await signInWithPassword(release, addPasswordUser(release, "left@example.com").email);
  const signedOutCookies = cookiesOf(signedOut);
  ok(await signedOut.post("/api/auth/logout"));
  const deactivated = addPasswordUser(release, "deactivated@example.com");
  const cookies = cookiesOf(await signInWithPassword(release, deactivated.email));
  release.foyer(["users", "deactivate", deactivated.email]);
  return { signedOutCookies, deactivated: { ...deactivated, cookies } };
}

async function addMailedLinks(release: Release) {
  async function ask(client: Client, form: string, email: string, subject: RegExp, fields = {}) {
    ok(await client.submit(form, { email, return_to: RETURN_TO, ...fields }));
    const { link } = await release.simulated.waitForMail(email, subject);
    return { email, token: link.searchParams.get("token")!, cookies: cookiesOf(client) };
  }
  const signUp = (name: string) =>
    ask(release.browser(), "/forms/sign-up", `${name}@example.com`, /^Confirm your email/, {
      password: PASSWORD,
      username: name,
      terms: "1",
      role: "buyer",
    });
  const forgetful = addPasswordUser(release, "forgetful@example.com");
  const mover = await signInWithPassword(release, addPasswordUser(release, "old@example.com").email);
  return {
    password: PASSWORD,
    signUp: await signUp("pending"),
    signUpElsewhere: await signUp("elsewhere"),
    reset: await ask(release.browser(), "/forms/forgot-password", forgetful.email, /^Reset your password/),
    emailChange: await ask(mover, "/forms/account/email", "new@example.com", /^Confirm your address/),
  };
}

function addImportedUsers({ foyer, folder }: Release) {
  const file = path.join(folder, "users.csv");
  const [email, subject] = ["imported@example.com", "100000000000000000002"];
  const rows = [
    "user_email,user_login,roles,user_pass,google_id",
    `${email},imported,editor,${IMPORTED.hash},`,
    `imported@gmail.com,imported-google,author,,${subject}`,
  ];
  writeFileSync(file, rows.join("\n"));
  assert.equal(foyer(["import", file, "--site", "studio"]).created, 2);
  return { email, password: IMPORTED.password, claims: { sub: subject, email: "imported@gmail.com" } };
}

async function recordAnswers({ app }: Release, key: string, member: { id: string; cookies: object }) {
  const cookie = Object.entries(member.cookies).map((pair) => pair.join("="));
  const asSite = { headers: { cookie: cookie.join("; ") } };
  const siteApi: Record<string, object> = {};
  for (const route of ["", "/members", "/roles", "/teams", "/teams/band", `/members/${member.id}/metadata`])
    siteApi[route] = ok(await app().get(`/api/sites/current${route}`, bearer(key))).json;
  return { session: ok(await app().get("/api/session?site=studio.example.test", asSite)).json, siteApi };
}
