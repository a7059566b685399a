import { expect, it } from "vitest";
import { db } from "@/lib/platform/db/client";
import { peekLink } from "@/lib/domain/mail/links";
import {
  createUser,
  enableTwoFactor,
  flowsOf,
  OTHER_PASSWORD,
  PASSWORD,
  queryOf,
  RETURN_TO,
  times,
  totpCode,
  whoIs,
} from "@/test/flows";
import { useHub } from "@/test/hub";
import { subjectsSentTo, userWithIdentities } from "@/test/records";
import { uniqueEmail } from "@/test/simulated";
import { resetLink } from "./password-reset";

const hub = useHub();
const { forgot, signUp, appPassword, withPassword } = flowsOf(hub);

const reset = (token: string, password = OTHER_PASSWORD, browser = hub.browser()) =>
  browser.submit("/forms/reset-password", { token, password });

it("replaces the password, signs in at the return URL, and ends every other session, token and link", async () => {
  const [elsewhere, browser] = [await withPassword(), hub.browser()];
  const { id, email } = elsewhere.user;
  const { tokens } = (await appPassword(email)).json;
  const [older, token] = [await forgot(email), await forgot(email)];
  expect(await whoIs(elsewhere)).toBe(id);

  expect((await reset(token, OTHER_PASSWORD, browser)).headers.location).toBe(RETURN_TO);
  expect([await whoIs(browser), await whoIs(elsewhere), await whoIs(hub.app(), tokens.accessToken)]).toEqual([
    id,
    undefined,
    undefined,
  ]);
  expect((await hub.app().post("/api/auth/refresh", tokens)).status).toBe(401);
  expect((await reset(older)).error).toBe("INVALID_LINK");
  expect([(await appPassword(email)).status, (await appPassword(email, OTHER_PASSWORD)).status]).toEqual([
    401, 200,
  ]);
  await hub.simulated.waitForMail(email, /^Your password .* was changed/);
});

it("answers the same for an unknown address, and sends it nothing", async () => {
  const [known, unknown] = [(await createUser()).email, uniqueEmail()];
  for (const email of [known, unknown]) {
    expect(queryOf(await hub.browser().submit("/forms/forgot-password", { email }))).toEqual({ sent: "1" });
    expect(await hub.app().post("/api/auth/password/forgot", { email })).toMatchObject({
      status: 202,
      text: "{}",
    });
  }
  expect(await subjectsSentTo(hub.simulated, unknown)).toEqual([]);
});

it("does not use the link up by looking at it, by a GET or by a refused password", async () => {
  const token = await forgot((await createUser()).email);
  expect(await peekLink(resetLink, token)).toMatchObject({ isExpired: false });
  expect(
    (await hub.browser().get(`/forms/reset-password?token=${token}&password=a+long+enough+one`)).status,
  ).toBe(405);
  expect(queryOf(await reset(token, "short"))).toEqual({ error: "password_too_short", token });
  expect((await reset(token)).error).toBeUndefined();
});

it("lets one of fifty simultaneous uses set its password", async () => {
  const { email } = await createUser();
  const token = await forgot(email);
  const errors = (await times(50, (index) => reset(token, `${OTHER_PASSWORD} ${index}`))).map(
    ({ error }) => error,
  );
  expect([...errors].sort()).toEqual([...Array(49).fill("INVALID_LINK"), undefined]);
  expect((await appPassword(email, `${OTHER_PASSWORD} ${errors.indexOf(undefined)}`)).status).toBe(200);
});

it("refuses a link that has expired, is of another kind, or went to an earlier address", async () => {
  const [late, moved] = [await createUser(), await createUser()];
  const tokens = [
    await forgot(late.email),
    await forgot(moved.email),
    await signUp(hub.browser(), uniqueEmail()),
    "",
  ];
  const link = await db().mailLink.findFirstOrThrow({ where: { userId: late.id } });
  expect(Math.round((link.expiresAt.getTime() - link.createdAt.getTime()) / 60_000)).toBe(60);
  await db().mailLink.update({ where: { hash: link.hash }, data: { expiresAt: new Date() } });
  await db().user.update({ where: { id: moved.id }, data: { email: uniqueEmail() } });
  for (const token of tokens) expect((await reset(token)).error).toBe("INVALID_LINK");
});

it("adds a password to an account that has none, says so, and leaves Google working", async () => {
  const { id, email } = (await hub.signedIn()).user;
  await reset(await forgot(email), PASSWORD);
  expect((await hub.simulated.waitForMail(email, /^Add a password/)).text).toContain(
    "Signing in with Google goes on working.",
  );
  await hub.simulated.waitForMail(email, /^A password was added/);
  expect((await appPassword(email)).json.user.id).toBe(id);
  expect((await userWithIdentities(email)).identities).toHaveLength(1);
});

it("verifies the address, and removes the identities that were linked without proof of it", async () => {
  const { email } = await createUser({
    emailVerified: false,
    identities: { create: { provider: "google", subject: "squatter" } },
  });
  await reset(await forgot(email));
  expect(await userWithIdentities(email)).toMatchObject({ emailVerified: true, identities: [] });
});

it("shuts out someone who gave the old password and waits at the second factor", async () => {
  const owner = await withPassword();
  const { secret } = await enableTwoFactor(owner);
  const { challenge } = (await appPassword(owner.user.email)).json.error;
  await reset(await forgot(owner.user.email));
  expect((await hub.app().post("/api/auth/totp", { challenge, code: totpCode(secret) })).error).toBe(
    "INVALID_STATE",
  );
});

it("leaves no session to sign-ins with the old password that race it", async () => {
  const { id, email } = await createUser();
  const token = await forgot(email);
  await Promise.all([times(4, () => appPassword(email)), reset(token), times(4, () => appPassword(email))]);
  expect(await db().session.findMany({ where: { userId: id } })).toMatchObject([{ method: "mail" }]);
});
