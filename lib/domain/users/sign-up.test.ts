import { describe, expect, it } from "vitest";
import { db } from "@/lib/platform/db/client";
import type { Reply } from "@/test/client";
import { listenForEvents } from "@/test/events";
import {
  createUser,
  expireAttempt,
  flowsOf,
  PASSWORD,
  queryOf,
  RETURN_TO,
  times,
  tokenOf,
  whoIs,
} from "@/test/flows";
import { HUB, useHub } from "@/test/hub";
import { subjectsSentTo, userWithIdentities } from "@/test/records";
import { uniqueEmail } from "@/test/simulated";
import { referralLink } from "./sign-up";

const hub = useHub({ FOYER_TERMS_VERSION: "2026-12" });
const { redirectFlow, fromApp, signUp } = flowsOf(hub);

interface Choices {
  terms: boolean;
  role?: string;
  referralCode?: string;
}

const asFields = (choices: Choices) => ({ ...choices, terms: choices.terms ? "1" : "" });

async function confirmIfAccepted(reply: Reply, email: string) {
  if (reply.error) return reply;
  const token = tokenOf(await hub.simulated.waitForMail(email, /^Confirm/));
  return hub.browser().submit("/forms/confirm-sign-up", { token, password: PASSWORD });
}

async function byRedirect(provider: "google" | "apple", email: string, choices: Choices) {
  const browser = hub.browser();
  const start = await browser.get(`/auth/${provider}/start?${new URLSearchParams(asFields(choices))}`);
  return start.error ? start : hub.simulated.authorize(browser, start.location!, { claims: { email } });
}

const PATHS: Record<string, (email: string, choices: Choices) => Promise<Reply>> = {
  "Google's button": (email, choices) => hub.simulated.pressGoogleButton(hub.browser(), { email }, choices),
  "Google's code flow": (email, choices) => byRedirect("google", email, choices),
  Apple: (email, choices) => byRedirect("apple", email, choices),
  "Google in an app": (email, choices) => fromApp("google", "signup", { email }, choices),
  "Apple in an app": (email, choices) => fromApp("apple", "signup", { email }, choices),
  "the password form": async (email, choices) => {
    const form = { email, password: PASSWORD, ...asFields(choices) };
    return confirmIfAccepted(await hub.browser().submit("/forms/sign-up", form), email);
  },
  "a password in an app": async (email, choices) => {
    const body = { email, password: PASSWORD, ...choices };
    return confirmIfAccepted(await hub.app().post("/api/auth/password/signup", body), email);
  },
};

const countOf = async ({ id }: { id: string }) =>
  (await db().user.findUniqueOrThrow({ where: { id } })).referralCount;

describe.each(Object.entries(PATHS))("a sign-up by %s", (_name, signUpAs) => {
  it.each([
    [{ terms: false }, "TERMS_REQUIRED"],
    [{ terms: true, role: "admin" }, "INVALID_ROLE"],
  ])("makes no user with %j", async (choices, error) => {
    const email = uniqueEmail();
    const reply = await signUpAs(email, choices);
    expect(reply.error ?? new URL(reply.json.redirect_url).searchParams.get("error")?.toUpperCase()).toBe(
      error,
    );
    expect(await db().user.count({ where: { email } })).toBe(0);
  });

  it("stores consent, role and referrer, and sends one welcome", async () => {
    const [email, referrer] = [uniqueEmail(), await createUser()];
    await signUpAs(email, { terms: true, role: "seller", referralCode: referrer.referralCode });
    expect(await userWithIdentities(email)).toMatchObject({
      status: "active",
      termsAcceptedAt: expect.any(Date),
      termsVersion: "2026-12",
      role: "seller",
      referredById: referrer.id,
      referralCode: expect.stringMatching(/^[A-Z2-9]{10}$/),
    });
    expect(await countOf(referrer)).toBe(1);
    expect((await subjectsSentTo(hub.simulated, email)).filter((text) => /^Welcome/.test(text))).toHaveLength(
      1,
    );
  });
});

describe("the terms gate", () => {
  async function atGate(query = {}) {
    const [browser, email] = [hub.browser(), uniqueEmail()];
    const gate = await redirectFlow("google", browser, { claims: { email } }, { terms: "", ...query });
    const submit = (fields = {}, from = browser) =>
      from.submit("/forms/terms", { ...queryOf(gate), terms: "1", ...fields });
    return { browser, email, submit, attempt: queryOf(gate).attempt! };
  }

  it("takes one tick, with no second visit to the provider, and keeps what the person came with", async () => {
    const referrer = await createUser();
    const { browser, email, submit, attempt } = await atGate({ referralCode: referrer.referralCode });
    const { calls } = await hub.simulated.control("stats");
    expect(queryOf(await submit({ terms: "" }))).toEqual({
      error: "terms_required",
      attempt,
      return_to: RETURN_TO,
    });
    expect((await submit({ role: "buyer", return_to: "" })).headers.location).toBe(RETURN_TO);
    expect(await userWithIdentities(email)).toMatchObject({
      id: await whoIs(browser),
      role: "buyer",
      referredById: referrer.id,
    });
    expect((await hub.simulated.control("stats")).calls).toEqual(calls);
  });

  it("opens once, in time, and for the browser that came to it", async () => {
    const [gate, late] = [await atGate(), await atGate()];
    await expireAttempt(late.attempt);
    expect(queryOf(await late.submit())).toMatchObject({ error: "invalid_state", return_to: RETURN_TO });
    expect((await gate.submit({}, late.browser)).error).toBe("INVALID_STATE");
    expect((await times(10, () => gate.submit())).filter(({ error }) => !error)).toHaveLength(1);
  });

  it("asks no returning person, whose role and consent stay as they were", async () => {
    const { email } = await createUser({ role: "buyer", termsVersion: "old" });
    const reply = await hub.simulated.pressGoogleButton(
      hub.browser(),
      { email },
      { terms: false, role: "seller" },
    );
    expect(reply.json.user.role).toBe("buyer");
    expect((await userWithIdentities(email)).termsVersion).toBe("old");
  });

  it("is there for a privacy policy alone, and not with neither document", async () => {
    hub.configure({ FOYER_TERMS_URL: "" });
    expect((await fromApp("google", "signup", {}, { terms: false })).error).toBe("TERMS_REQUIRED");
    hub.configure({ FOYER_TERMS_URL: "", FOYER_PRIVACY_URL: "" });
    const { user } = (await fromApp("google", "signup", {}, { terms: false })).json;
    expect((await userWithIdentities(user.email)).termsAcceptedAt).toBeNull();
  });
});

it.each([
  [{ role: "seller" }, "https://shop.example.test/dashboard/seller"],
  [{ role: "seller", return_to: "https://evil.test/" }, "https://shop.example.test/dashboard/seller"],
  [{ role: "seller", return_to: RETURN_TO }, RETURN_TO],
  [{}, `${HUB}/`],
])("lands a person who came with %j at %s", async (body, landing) => {
  hub.configure({ FOYER_ROLE_LANDING_URL: "https://shop.example.test/dashboard/{role}" });
  expect((await hub.simulated.pressGoogleButton(hub.browser(), {}, body)).json.redirect_url).toBe(landing);
});

describe("a referral", () => {
  const referred = (referralCode: string, claims = {}) =>
    hub.simulated.pressGoogleButton(hub.browser(), claims, { referralCode });

  it("counts each person once, however their sign-ins race", async () => {
    const [referrer, emails] = [await createUser(), [uniqueEmail(), uniqueEmail(), uniqueEmail()]];
    const replies = await times(15, (index) => referred(referrer.referralCode, { email: emails[index % 3] }));
    expect(replies.map(({ status }) => status)).toEqual(Array(15).fill(200));
    expect(await countOf(referrer)).toBe(3);
  });

  it("does not count an unconfirmed sign-up, or a link to an existing account", async () => {
    const referrer = await createUser();
    await signUp(hub.browser(), uniqueEmail(), { referralCode: referrer.referralCode });
    await referred(referrer.referralCode, { email: (await createUser()).email });
    expect(await countOf(referrer)).toBe(0);
  });

  it.each(["UNKNOWN", "%", "x".repeat(5000)])(
    "with an unknown code does not block the sign-up (%#)",
    async (code) => {
      const { user } = (await referred(code)).json;
      expect((await userWithIdentities(user.email)).referredById).toBeNull();
    },
  );

  it("reaches each open page and app of the referrer, and nobody else's", async () => {
    const [referrer, other] = [await hub.signedIn(), await hub.signedIn()];
    const { tokens } = (await fromApp("google", "signin", { email: referrer.user.email })).json;
    const listeners = [
      await listenForEvents(referrer),
      await listenForEvents(hub.app(), { authorization: `Bearer ${tokens.accessToken}` }),
    ];
    const bystander = await listenForEvents(other);
    const code = new URL(referralLink(referrer.user.referralCode)).searchParams.get("referralCode")!;
    await Promise.all([referred(code), referred(` ${code.toLowerCase()}`)]);
    for (const { events } of listeners) {
      await expect
        .poll(events)
        .toEqual([
          'ready {"referralCount":0}',
          'referral-signup {"referralCount":1}',
          'referral-signup {"referralCount":2}',
        ]);
    }
    expect(bystander.events()).toEqual(['ready {"referralCount":0}']);
  });
});

it("sends no welcome mail when that is turned off", async () => {
  hub.configure({ FOYER_WELCOME_MAIL: "false" });
  expect(await subjectsSentTo(hub.simulated, (await hub.signedIn()).user.email)).toEqual([]);
});
