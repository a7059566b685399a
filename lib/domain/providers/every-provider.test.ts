// What went wrong for similar products. Every provider passes all of it.
import { beforeEach, describe, expect, it } from "vitest";
import { hashToken } from "@/lib/platform/crypto/tokens";
import { db } from "@/lib/platform/db/client";
import type { Client } from "@/test/client";
import {
  createUser,
  enableTwoFactor,
  expireAttempt,
  flowsOf,
  PASSWORD,
  queryOf,
  RETURN_TO,
  startAt,
  submitPassword,
  times,
  totpCode,
  whoIs,
} from "@/test/flows";
import { useHub } from "@/test/hub";
import { useOpenIdIssuer } from "@/test/openid-issuer";
import { accountRowCounts, userWithIdentities } from "@/test/records";
import { uniqueEmail } from "@/test/simulated";
import { addSite } from "@/test/site-api";
import { providers } from "./registry";

const hub = useHub();
const issuer = useOpenIdIssuer("corp");
const { withPassword, signUp, appPassword } = flowsOf(hub);

const configure = (more = {}) =>
  hub.configure({
    FOYER_OIDC_PROVIDERS: "corp",
    ...issuer.settings({ TRUSTED_DOMAINS: "firm.example" }),
    ...more,
  });
beforeEach(() => void configure());

interface Person {
  email: string;
  /** A number, since that suits every provider. */
  key: number;
  name?: string | null;
  isVerified?: boolean;
}

let keys = 0;
const person = (more: Partial<Person> = {}): Person => ({
  email: uniqueEmail("firm.example"),
  key: ++keys,
  ...more,
});

/** How each provider writes a person. */
const CLAIMS: Record<string, (who: Person) => object> = {
  google: ({ key, isVerified = true }) => ({ sub: `s${key}`, email_verified: isVerified }),
  apple: ({ key, isVerified = true }) => ({ sub: `s${key}`, email_verified: isVerified }),
  microsoft: ({ key, isVerified = true }) => ({
    oid: `00000000-0000-4000-8000-${String(key).padStart(12, "0")}`,
    xms_edov: isVerified || null,
  }),
  github: ({ key, isVerified = true }) => ({ id: key, email_verified: isVerified }),
  corp: ({ key, isVerified = true }) => ({ sub: `s${key}`, email_verified: isVerified }),
};

/** The provider's answer, as a function that brings it to the hub. With nobody, the person cancels. */
async function answerOf(id: string, page: URL, who?: Person) {
  const claims = who && { email: who.email, name: who.name, ...CLAIMS[id]!(who) };
  const { method, url, form } =
    id === "corp"
      ? { method: "GET", url: (await issuer.authorize(page, claims as never)).href, form: undefined }
      : await hub.simulated.control("authorize", {
          url: page.href.replaceAll("+", "%20"),
          claims,
          cancel: !who,
        });
  return (browser: Client) =>
    method === "GET" ? browser.get(url) : browser.submit(url, form, { headers: { origin: page.origin } });
}

it("leaves no provider out", () => {
  expect(Object.keys(CLAIMS)).toEqual(providers().map(({ id }) => id));
});

describe.each(Object.keys(CLAIMS))("%s", (id) => {
  const signIn = async (browser: Client, who?: Person, query = {}) =>
    (await answerOf(id, await startAt(id, browser, query), who))(browser);

  it("makes one user for a new person, finds them again under a new address, and returns whole", async () => {
    const [who, first, second] = [person(), hub.browser(), hub.browser()];
    expect((await signIn(first, who)).headers.location).toBe(RETURN_TO);
    const moved = { ...who, email: uniqueEmail("firm.example") };
    await signIn(second, moved);
    const { json } = await second.get("/api/session");
    expect(json).toMatchObject({
      user: { id: await whoIs(first), email: moved.email, emailVerified: true },
      session: { method: id },
    });
  });

  it("lets two tabs each finish at their own return URL", async () => {
    const [browser, who, other] = [hub.browser(), person(), "https://shop.example.test/cart"];
    const [one, two] = [await startAt(id, browser), await startAt(id, browser, { return_to: other })];
    const locations = [];
    for (const page of [two, one])
      locations.push((await (await answerOf(id, page, who))(browser)).headers.location);
    expect(locations).toEqual([other, RETURN_TO]);
  });

  it("keeps the return URL when the person cancels, and when the attempt has expired", async () => {
    const browser = hub.browser();
    expect(queryOf(await signIn(browser))).toEqual({ error: "access_denied", return_to: RETURN_TO });
    const page = await startAt(id, browser);
    await expireAttempt(page.searchParams.get("state")!);
    expect(queryOf(await (await answerOf(id, page, person()))(browser))).toEqual({
      error: "invalid_state",
      return_to: RETURN_TO,
    });
  });

  it("leaves the network for no return URL", async () => {
    const reply = await signIn(hub.browser(), person(), { return_to: "https://example.test.evil.example/" });
    expect(reply.location?.hostname).toBe("id.example.test");
  });

  it("takes an answer once, and only in the browser that began", async () => {
    const browser = hub.browser();
    const bring = await answerOf(id, await startAt(id, browser), person());
    expect((await bring(hub.browser())).error).toBe("INVALID_STATE");
    const errors = (await times(5, () => bring(browser))).map(({ error }) => error);
    expect(errors.sort()).toEqual([...Array(4).fill("INVALID_STATE"), undefined]);
  });

  it("takes no other provider's state", async () => {
    const browser = hub.browser();
    const page = await startAt(id, browser);
    page.searchParams.set(
      "state",
      (await startAt(id === "github" ? "microsoft" : "github", browser)).searchParams.get("state")!,
    );
    expect((await (await answerOf(id, page, person()))(browser)).error).toBe("INVALID_STATE");
  });

  it("takes no code that was issued for another attempt", async () => {
    const [victim, thief] = [hub.browser(), hub.browser()];
    const page = await startAt(id, victim);
    page.searchParams.set("state", (await startAt(id, thief)).searchParams.get("state")!);
    expect((await (await answerOf(id, page, person()))(thief)).error).toMatch(/TOKEN/);
    expect(await whoIs(thief)).toBeUndefined();
  });

  it("asks a new person for consent before there is a user", async () => {
    const [browser, who, before] = [hub.browser(), person(), await accountRowCounts()];
    const { attempt } = queryOf(await signIn(browser, who, { terms: "" }));
    expect(await accountRowCounts()).toEqual(before);
    expect((await browser.submit("/forms/terms", { attempt: attempt!, terms: "1" })).headers.location).toBe(
      RETURN_TO,
    );
  });

  it("asks for the second factor before it links or opens anything, and refuses a deactivated account", async () => {
    const [who, browser] = [person(), hub.browser()];
    const owner = await withPassword({ email: who.email });
    const { secret } = await enableTwoFactor(owner);
    const { attempt } = queryOf(await signIn(browser, who));
    expect([await whoIs(browser), (await userWithIdentities(who.email)).identities]).toEqual([undefined, []]);
    await browser.submit("/forms/two-factor", { attempt: attempt!, code: totpCode(secret) });
    expect(await db().session.findMany({ where: { userId: owner.user.id, method: id } })).toMatchObject([
      { factors: 2 },
    ]);

    await db().user.update({ where: { id: owner.user.id }, data: { status: "deactivated" } });
    expect((await signIn(hub.browser(), who)).error).toBe("DEACTIVATED");
  });

  it("opens nobody's account with an address that it has not verified, or with a list of them", async () => {
    const { email } = await createUser({ email: uniqueEmail("firm.example") });
    for (const who of [person({ email, isVerified: false }), person({ email: `${email},x@firm.example` })]) {
      const browser = hub.browser();
      await signIn(browser, who);
      expect(await whoIs(browser)).toBeUndefined();
    }
    expect((await userWithIdentities(email)).identities).toEqual([]);
  });

  it("does not give an account to the next subject with its address", async () => {
    const [who, next] = [person(), hub.browser()];
    await signIn(hub.browser(), who);
    expect([queryOf(await signIn(next, person({ email: who.email }))).link, await whoIs(next)]).toEqual([
      expect.any(String),
      undefined,
    ]);
  });

  it("gives the owner an address that a stranger has signed up, without the stranger's password", async () => {
    const who = person();
    await signUp(hub.browser(), who.email);
    expect((await signIn(hub.browser(), who)).headers.location).toBe(RETURN_TO);
    expect((await appPassword(who.email)).error).toBe("INVALID_CREDENTIALS");
  });

  it("makes no name of an address", async () => {
    const who = person();
    await signIn(hub.browser(), { ...who, name: who.email });
    expect((await userWithIdentities(who.email)).name).toBeNull();
  });

  it("is linked from the account page, and once unlinked is signed out and needs proof", async () => {
    const [who, browser] = [person(), hub.browser()];
    const owner = await withPassword({ email: who.email });
    const { location } = await owner.submit("/forms/account/link", { provider: id });
    expect(queryOf(await (await answerOf(id, location!, who))(owner)).done).toBe("linked");
    await signIn(browser, who);
    await owner.submit("/forms/account/unlink", {
      id: (await userWithIdentities(who.email)).identities[0]!.id,
    });
    expect(await whoIs(browser)).toBeUndefined();
    await submitPassword(browser, who.email, PASSWORD, { link: queryOf(await signIn(browser, who)).link });
    expect((await userWithIdentities(who.email)).identities).toMatchObject([{ provider: id }]);
  });

  it("is the way in that a mapped site asks for", async () => {
    const site = await addSite(hub);
    const { reply } = await site.beginHandoff(hub.browser(), { provider: id, challenge: hashToken("x") });
    expect(reply.location?.pathname).toBe(`/auth/${id}/start`);
  });

  it("is closed without its client ID, also for a sign-in under way", async () => {
    const browser = hub.browser();
    const bring = await answerOf(id, await startAt(id, browser), person());
    const setting = { google: "GOOGLE_OAUTH", corp: "OIDC_CORP" }[id] ?? id.toUpperCase();
    configure({ [`${setting}_CLIENT_ID`]: "" });
    expect([(await bring(browser)).error, (await browser.get(`/auth/${id}/start`)).error]).toEqual([
      "OAUTH_DISABLED",
      "OAUTH_DISABLED",
    ]);
  });
});
