// What is particular to Microsoft, GitHub and OpenID issuers.
import { beforeEach, describe, expect, it } from "vitest";
import { parseSettings } from "@/lib/platform/config/config";
import { db } from "@/lib/platform/db/client";
import type { Client, Reply } from "@/test/client";
import {
  createUser,
  enableTwoFactor,
  flowsOf,
  PASSWORD,
  queryOf,
  RETURN_TO,
  startAt,
  submitPassword,
  times,
  tokenOf,
  whoIs,
} from "@/test/flows";
import { useHub } from "@/test/hub";
import { useOpenIdIssuer } from "@/test/openid-issuer";
import { accountRowCounts, userWithIdentities } from "@/test/records";
import { consumerTenantId, defaultTenant, otherTenant, uniqueEmail } from "@/test/simulated";
import { findProvider, shownProviders } from "./registry";

const hub = useHub();
// By default the library keeps the profile out of the ID token, so it has to be read from userinfo.
const corp = useOpenIdIssuer("corp");
const successor = useOpenIdIssuer("corp", { conformIdTokenClaims: false });
const partner = useOpenIdIssuer("partner");
const { redirectFlow, withPassword } = flowsOf(hub);

const trusted = { TRUSTED_DOMAINS: "Firm.example" };
const configure = (more = {}) =>
  hub.configure({
    FOYER_OIDC_PROVIDERS: "corp,partner",
    ...corp.settings(trusted),
    ...partner.settings(),
    ...more,
  });
beforeEach(() => void configure());

const stopOf = (reply: Reply) =>
  reply.error ?? (reply.headers.location === RETURN_TO ? "in" : reply.location!.pathname);
const at = async (id: string, claims: object, more = {}, browser = hub.browser()) =>
  stopOf(await redirectFlow(id, browser, { claims, ...more }));

async function atIssuer(claims: object, { issuer = corp, id = "corp", browser = hub.browser() } = {}) {
  const account = { sub: crypto.randomUUID(), email_verified: true, ...claims };
  return browser.get(await issuer.authorize(await startAt(id, browser), account));
}

async function findingsOf(id: string) {
  const examination = { environment: {}, refused: new Set<string>(), offline: true };
  const findings = (await Promise.all(findProvider(id)!.checks.map((check) => check(examination)))).flat();
  return findings
    .filter(({ level }) => level === "error" || level === "warning")
    .map(({ cause, fix }) => `${cause} ${fix}`);
}

describe("Microsoft", () => {
  it("knows a person by tenant and object id, whatever their sub", async () => {
    const [oid, email] = [crypto.randomUUID(), uniqueEmail("example.com")];
    const [first, again, guest] = [hub.browser(), hub.browser(), hub.browser()];
    await at("microsoft", { oid, email }, {}, first);
    await at("microsoft", { oid, email }, { idToken: { sub: "for-another-registration" } }, again);
    await at("microsoft", { oid, tid: otherTenant.id, email: uniqueEmail("example.net") }, {}, guest);
    expect((await userWithIdentities(email)).identities).toMatchObject([
      { subject: `${defaultTenant.id}:${oid}` },
    ]);
    expect(new Set([await whoIs(first), await whoIs(again), await whoIs(guest)]).size).toBe(2);
  });

  it.each([
    [{ xms_edov: true }, "example.com", "in"],
    [{ xms_edov: "1" }, "example.com", "in"],
    [{ xms_edov: "false", email_verified: true }, "example.com", "/login"],
    [{ xms_edov: true, idp: "https://sts.windows.net/another/" }, "example.com", "/login"],
    [{ xms_edov: true, tid: consumerTenantId }, "outlook.com", "in"],
    [{ xms_edov: true, tid: consumerTenantId }, "gmail.com", "/login"],
  ])("with %j at %s, a network admin's address leads to %s", async (claims, domain, stop) => {
    const { email } = await createUser({ email: uniqueEmail(domain), isNetworkAdmin: true });
    expect(await at("microsoft", { email, ...claims }, { idToken: claims })).toBe(stop);
  });

  const of = (tid: string) => ({ tid, iss: `https://login.microsoftonline.com/${tid}/v2.0` });
  it.each([
    [defaultTenant.id, {}, "in"],
    [defaultTenant.domain, {}, "in"],
    ["organizations", of(otherTenant.id), "in"],
    ["organizations", of(consumerTenantId), "ACCOUNT_NOT_ALLOWED"],
    [defaultTenant.id, of(otherTenant.id), "TOKEN_EXCHANGE_FAILED"],
    [defaultTenant.domain, of(otherTenant.id), "TOKEN_EXCHANGE_FAILED"],
    [defaultTenant.domain, { tid: otherTenant.id }, "TOKEN_EXCHANGE_FAILED"],
    ["common", { tid: otherTenant.id }, "TOKEN_EXCHANGE_FAILED"],
    ["common", { oid: null }, "TOKEN_EXCHANGE_FAILED"],
    ["common", { aud: "another-app" }, "TOKEN_EXCHANGE_FAILED"],
    ["common", { nonce: "another" }, "TOKEN_EXCHANGE_FAILED"],
    ["common", { exp: 1 }, "TOKEN_EXCHANGE_FAILED"],
  ])("for the tenant %s, a token with %j leads to %s", async (tenant, idToken, stop) => {
    configure({ MICROSOFT_TENANT: tenant });
    expect(await at("microsoft", { email: uniqueEmail("example.com") }, { idToken })).toBe(stop);
  });

  it("checks the signature, and follows a new key at once", async () => {
    expect(await at("microsoft", { email: uniqueEmail() }, { key: "unknown" })).toBe("TOKEN_EXCHANGE_FAILED");
    await hub.simulated.control("rotate-keys", { provider: "microsoft" });
    expect(await at("microsoft", { email: uniqueEmail() })).toBe("in");
  });

  it("has a doctor who knows a secret's ID and an unknown tenant", async () => {
    expect(await findingsOf("microsoft")).toEqual([]);
    configure({ MICROSOFT_CLIENT_SECRET: crypto.randomUUID(), MICROSOFT_TENANT: "nobody.example" });
    expect(await findingsOf("microsoft")).toEqual([
      expect.stringContaining("Secret ID"),
      expect.stringContaining("Set MICROSOFT_TENANT"),
    ]);
  });
});

describe("GitHub", () => {
  it("takes the verified primary address, also from a later page, and never the public one", async () => {
    const [email, { email: victim }] = [uniqueEmail(), await createUser()];
    const others = Array.from({ length: 120 }, () => ({
      email: uniqueEmail(),
      primary: false,
      verified: true,
    }));
    expect(
      await at("github", {
        id: 7,
        public_email: victim,
        emails: [...others, { email, primary: true, verified: true }],
      }),
    ).toBe("in");
    expect((await userWithIdentities(email)).identities).toMatchObject([{ subject: "7" }]);
  });

  it.each([
    [{ email: "1+someone@users.noreply.github.com" }, "/signup/address"],
    [{ email: null, id: 8 }, "/signup/address"],
    [{ email: uniqueEmail(), token_error: "unverified_user_email" }, "EMAIL_UNVERIFIED"],
  ])("with %j leads to %s", async (claims, stop) => {
    expect(await at("github", claims)).toBe(stop);
  });

  it("never runs the mailbox", async () => {
    expect(await at("github", { email: (await createUser({ isNetworkAdmin: true })).email })).toBe("/login");
  });

  it("says so when its API fails, and keeps the return URL", async () => {
    await hub.simulated.control("faults", { endpoint: "github-emails", mode: "fail", times: 1 });
    const reply = await redirectFlow("github", hub.browser(), { claims: { email: uniqueEmail() } });
    expect(queryOf(reply)).toEqual({ error: "userinfo_failed", return_to: RETURN_TO });
  });

  it("has a doctor who knows a wrong secret, and is not shown while half set up", async () => {
    expect(await findingsOf("github")).toEqual([]);
    configure({ GITHUB_CLIENT_SECRET: "wrong" });
    expect(await findingsOf("github")).toEqual([expect.stringContaining("does not know this client")]);
    configure({ GITHUB_CLIENT_SECRET: "", MICROSOFT_CLIENT_ID: "", MICROSOFT_CLIENT_SECRET: "" });
    expect([await findingsOf("github"), await findingsOf("microsoft")]).toEqual([
      [expect.stringContaining("GITHUB_CLIENT_SECRET")],
      [],
    ]);
    expect(shownProviders().map(({ id }) => id)).toEqual(["google", "apple", "corp", "partner"]);
  });
});

describe("an OpenID issuer", () => {
  it.each([
    ["firm.example", true, "in"],
    ["firm.example", "true", "in"],
    ["firm.example", undefined, "/login"],
    ["firm.example", "false", "/login"],
    ["notfirm.example", true, "/login"],
    ["sub.firm.example", true, "/login"],
  ])(
    "with a user's address at %s and email_verified %j leads to %s",
    async (domain, email_verified, stop) => {
      const { email } = await createUser({ email: uniqueEmail(domain) });
      expect(stopOf(await atIssuer({ email, email_verified }))).toBe(stop);
    },
  );

  it("makes no account for, and moves none to, an address outside its domains", async () => {
    const [sub, email, foreign] = [crypto.randomUUID(), uniqueEmail("firm.example"), uniqueEmail()];
    expect(stopOf(await atIssuer({ email: foreign }))).toBe("/signup/address");
    await atIssuer({ sub, email });
    expect(stopOf(await atIssuer({ sub, email: foreign }))).toBe("in");
    expect(await db().user.findMany({ where: { email: { in: [email, foreign] } } })).toMatchObject([
      { email },
    ]);
  });

  it("shares no subject and no trust with another, and its answer counts for no other", async () => {
    const claims = { sub: crypto.randomUUID(), email: uniqueEmail("firm.example") };
    await atIssuer(claims);
    expect(stopOf(await atIssuer(claims, { issuer: partner, id: "partner" }))).toBe("/login");

    const browser = hub.browser();
    const callback = await corp.authorize(await startAt("corp", browser), claims);
    callback.searchParams.set("iss", partner.url);
    expect((await browser.get(callback)).error).toBe("INVALID_STATE");
  });

  it("carries no identity over to a new issuer, and contests no address there", async () => {
    const [sub, email, stranger, owner] = [
      crypto.randomUUID(),
      uniqueEmail("firm.example"),
      hub.browser(),
      hub.browser(),
    ];
    await atIssuer({ sub, email });
    const { id, identities } = await userWithIdentities(email);
    configure(successor.settings(trusted));
    await atIssuer({ sub, email: uniqueEmail("firm.example") }, { issuer: successor, browser: stranger });
    await atIssuer({ email }, { issuer: successor, browser: owner });
    expect([(await whoIs(stranger)) === id, await whoIs(owner)]).toEqual([false, id]);

    const current = (await userWithIdentities(email)).identities.find(
      (each) => each.id !== identities[0]!.id,
    )!;
    expect((await owner.submit("/forms/account/unlink", { id: current.id })).error).toBe(
      "LAST_SIGN_IN_METHOD",
    );
  });

  it("works with the secret in the body, and with a new key at once", async () => {
    configure(corp.settings({ ...trusted, CLIENT_AUTH: "post" }));
    await corp.startWithNewKey();
    expect(stopOf(await atIssuer({ email: uniqueEmail("firm.example") }))).toBe("in");
  });

  it("that does not answer holds up no other way in", async () => {
    configure(partner.settings({ ISSUER: `${partner.url}/never-asked` }));
    partner.hangs = true;
    let hasEnded = false;
    const stuck = hub
      .browser()
      .get(`/auth/partner/start?return_to=${encodeURIComponent(RETURN_TO)}`)
      .finally(() => (hasEnded = true));
    expect([(await startAt("corp", hub.browser())).origin, hasEnded]).toEqual([corp.url, false]);
    expect(queryOf(await stuck)).toEqual({ error: "provider_unavailable", return_to: RETURN_TO });
    partner.hangs = false;
  });

  it("has a doctor who knows a wrong issuer and missing trust", async () => {
    expect([await findingsOf("corp"), await findingsOf("partner")]).toEqual([
      [],
      [expect.stringContaining("OIDC_PARTNER_TRUSTED_DOMAINS")],
    ]);
    configure(corp.settings({ ...trusted, ISSUER: corp.url.replace("127.0.0.1", "corp.localhost") }));
    expect(await findingsOf("corp")).toEqual([expect.stringContaining(`calls itself ${corp.url}`)]);
  });

  it.each([
    [{ FOYER_OIDC_PROVIDERS: "github" }, "FOYER_OIDC_PROVIDERS"],
    [{ FOYER_OIDC_PROVIDERS: "a/b" }, "FOYER_OIDC_PROVIDERS"],
    [{ FOYER_OIDC_PROVIDERS: "a-b,a_b" }, "FOYER_OIDC_PROVIDERS"],
    [{ OIDC_CORP_ISSUER: "http://login.example.com" }, "OIDC_CORP_ISSUER"],
    [{ OIDC_CORP_ISSUER: "https://login.example.com/.well-known/openid-configuration" }, "OIDC_CORP_ISSUER"],
    [{ OIDC_CORP_TRUSTED_DOMAINS: "*.example.com" }, "OIDC_CORP_TRUSTED_DOMAINS"],
    [{ OIDC_CORP_CLIENT_SECRET_FILE: "no-such-file" }, "OIDC_CORP_CLIENT_SECRET_FILE"],
  ])("is refused at start with %j", (settings, setting) => {
    expect(
      parseSettings({ ...hub.environment, FOYER_OIDC_PROVIDERS: "corp", ...settings }).problems,
    ).toMatchObject([{ setting }]);
  });

  it("has no routes unless it is named", async () => {
    expect((await hub.browser().get("/auth/nobody/start")).status).toBe(404);
  });
});

describe("a new person with no verified address", () => {
  async function mailed(email: string, query = {}, claims = { oid: crypto.randomUUID(), email: null }) {
    const browser = hub.browser();
    const { attempt } = queryOf(await redirectFlow("microsoft", browser, { claims }, query));
    expect(queryOf(await browser.submit("/forms/mail-address", { attempt: attempt!, email })).sent).toBe("1");
    const token = tokenOf(await hub.simulated.waitForMail(email, /^Confirm your email/));
    return {
      browser,
      claims,
      attempt: attempt!,
      confirm: (by: Client = browser) => by.submit("/forms/confirm-address", { token }),
    };
  }

  it("confirms one by mail, once and in the browser that began, then consents, and only then is a user", async () => {
    const [email, before] = [uniqueEmail(), await accountRowCounts()];
    const { browser, claims, confirm } = await mailed(email, { terms: "" });
    expect((await confirm(hub.browser())).error).toBe("WRONG_BROWSER");
    const gates = (await times(4, () => confirm())).filter(({ error }) => error === "TERMS_REQUIRED");
    expect([gates.length, await accountRowCounts()]).toEqual([1, before]);

    expect(
      stopOf(await browser.submit("/forms/terms", { attempt: queryOf(gates[0]!).attempt!, terms: "1" })),
    ).toBe("in");
    expect(await userWithIdentities(email)).toMatchObject({
      emailVerified: true,
      emailVoucher: "mail",
      identities: [{ email: null }],
    });
    expect(await at("microsoft", claims)).toBe("in");
  });

  it("cannot pass the gate's own handle off as the mailed link, or as another gate's", async () => {
    const { browser, attempt } = await mailed(uniqueEmail());
    await browser.submit("/forms/confirm-address", { token: attempt });
    await browser.submit("/forms/terms", { attempt, terms: "1" });
    expect(await whoIs(browser)).toBeUndefined();
  });

  it("is linked to the account at that address, behind its second factor, unless the address is contested", async () => {
    const [plain, guarded, { user: contested }] = [
      await createUser(),
      await withPassword(),
      await hub.signedIn(),
    ];
    await enableTwoFactor(guarded);
    await hub.simulated.pressGoogleButton(hub.browser(), { email: contested.email, sub: "newcomer" });
    const stops = [];
    for (const { email } of [plain, guarded.user, contested])
      stops.push(stopOf(await (await mailed(email)).confirm()));
    expect(stops).toEqual(["in", "/login/two-factor", "ADDRESS_CONTESTED"]);
    expect((await userWithIdentities(plain.email)).identities).toMatchObject([{ provider: "microsoft" }]);
  });

  it("proves the account that has the address they came with, and is refused where no mail can be sent", async () => {
    configure({ SMTP_URL: "" });
    const [{ email }, browser] = [await createUser(), hub.browser()];
    const { link } = queryOf(await redirectFlow("microsoft", browser, { claims: { email, xms_edov: null } }));
    await submitPassword(browser, email, PASSWORD, { link });
    expect(await at("microsoft", { email, xms_edov: null })).toBe("in");
    expect(await at("microsoft", { email: uniqueEmail(), xms_edov: null })).toBe("EMAIL_UNVERIFIED");
  });
});
