import { TOTP } from "otpauth";
import { db } from "@/lib/platform/db/client";
import { pendingTwoFactor } from "@/lib/flows/account/two-factor";
import { hashToken } from "@/lib/platform/crypto/tokens";
import type { Prisma } from "@/lib/platform/db/generated/client";
import { issueRecoveryCodes } from "@/lib/domain/methods/totp/second-factor";
import { hashPassword } from "@/lib/domain/methods/password/hashing";
import { newReferralCode } from "@/lib/domain/users/sign-up";
import type { Client, Reply } from "./client";
import type { useHub } from "./hub";
import { uniqueEmail } from "./simulated";

export type Provider = "google" | "apple";

/** Changes if it is cut at an ampersand, decoded twice or loses its fragment. */
export const RETURN_TO = "https://studio.example.test/compose?draft=42&q=a%26b%2520c#top";
export const PASSWORD = "lantern orchard violin";
export const OTHER_PASSWORD = "granite meadow trumpet";

let passwordHash: Promise<string> | undefined;

/** An active, verified account whose password is PASSWORD, unless `data` says otherwise. */
export async function createUser(data: Partial<Prisma.UserCreateInput> = {}) {
  return db().user.create({
    data: {
      email: uniqueEmail(),
      emailVerified: true,
      referralCode: newReferralCode(),
      passwordHash: await (passwordHash ??= hashPassword(PASSWORD)),
      ...data,
    },
  });
}

export const queryOf = (reply: Reply) => Object.fromEntries(reply.location!.searchParams);
export const tokenOf = (mail: { link: URL }) => mail.link.searchParams.get("token")!;
export const bearer = (token: string) => ({ headers: { authorization: `Bearer ${token}` } });
export const times = <Result>(count: number, work: (index: number) => Promise<Result>) =>
  Promise.all(Array.from({ length: count }, (_, index) => work(index)));

/** The id of the user that a site would be told about. */
export async function whoIs(client: Client, accessToken?: string): Promise<string | undefined> {
  return (await client.get("/api/session", accessToken ? bearer(accessToken) : {})).json.user?.id;
}

export function submitPassword(browser: Client, login: string, password = PASSWORD, fields = {}) {
  return browser.submit("/forms/sign-in", { login, password, return_to: RETURN_TO, ...fields });
}

export async function startAt(provider: string, browser: Client, query = {}) {
  const search = new URLSearchParams({ return_to: RETURN_TO, terms: "1", ...query });
  return (await browser.get(`/auth/${provider}/start?${search}`)).location!;
}

export const totpCode = (secret: string, stepsAhead = 0) =>
  new TOTP({ secret }).generate({ timestamp: Date.now() + stepsAhead * 30_000 });

/** Turns two-factor on through the account forms. The code that confirmed it counts as unused again. */
export async function enableTwoFactor(browser: Client) {
  const { user } = (await browser.get("/api/session")).json;
  await browser.submit("/forms/account/begin-two-factor");
  const { secret } = (await pendingTwoFactor(user))!;
  await browser.submit("/forms/account/confirm-two-factor", { code: totpCode(secret) });
  await db().totp.update({ where: { userId: user.id, confirmedAt: { not: null } }, data: { lastStep: 0 } });
  return { secret, recoveryCodes: await issueRecoveryCodes(db(), user.id) };
}

export function expireAttempt(handle: string) {
  return db().attempt.update({ where: { hash: hashToken(handle) }, data: { expiresAt: new Date() } });
}

/** The sign-in steps that need a hub. */
export function flowsOf(hub: ReturnType<typeof useHub>) {
  return {
    /** A provider's redirect flow, from the start route to the callback's answer. */
    async redirectFlow(provider: string, browser: Client, choice: object = {}, query = {}) {
      return hub.simulated.authorize(browser, await startAt(provider, browser, query), choice);
    },

    async fromApp(provider: Provider, route: "signup" | "signin", claims: object = {}, body: object = {}) {
      const token = await hub.simulated.idToken(provider, claims);
      return hub.app().post(`/api/auth/${provider}/${route}`, {
        [`${provider}Token`]: token,
        terms: true,
        ...body,
      });
    },

    appPassword: (login: string, password = PASSWORD, app = hub.app()) =>
      app.post("/api/auth/password/signin", { login, password }),

    /** A browser signed in with PASSWORD to a new account. */
    async withPassword(data: Partial<Prisma.UserCreateInput> = {}) {
      const browser = Object.assign(hub.browser(), { user: await createUser(data) });
      await submitPassword(browser, browser.user.email);
      return browser;
    },

    /** Signs up with a password, and gives the token of the link that this sign-up mailed. */
    async signUp(browser: Client, email: string, fields = {}) {
      const earlier = (await hub.simulated.mail(email)).filter(({ subject }) =>
        /^Confirm your e/.test(subject),
      );
      const form = { email, password: PASSWORD, terms: "1", return_to: RETURN_TO, ...fields };
      await browser.submit("/forms/sign-up", form);
      return tokenOf(await hub.simulated.waitForMail(email, /^Confirm your e/, earlier.length + 1));
    },

    /** Asks for a reset, and gives the token of the link that this request mailed. */
    async forgot(email: string, browser = hub.browser()) {
      const subject = /^(Reset your|Add a) password/;
      const earlier = (await hub.simulated.mail(email)).filter((mail) => subject.test(mail.subject));
      await browser.submit("/forms/forgot-password", { email, return_to: RETURN_TO });
      return tokenOf(await hub.simulated.waitForMail(email, subject, earlier.length + 1));
    },
  };
}
