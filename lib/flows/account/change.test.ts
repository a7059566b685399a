import { describe, expect, it } from "vitest";
import { profileForms } from "@/app/forms/account/[form]/profile-forms";
import { securityForms } from "@/app/forms/account/[form]/security-forms";
import { db } from "@/lib/platform/db/client";
import { notices } from "@/lib/platform/db/notices";
import { fromNow, MINUTE_MS } from "@/lib/platform/process/time";
import { HUB_COOKIE, NETWORK_COOKIE } from "@/lib/domain/sessions/cookies";
import type { Client } from "@/test/client";
import { enableTwoFactor, flowsOf, queryOf, whoIs } from "@/test/flows";
import { HUB, useHub } from "@/test/hub";
import { dumpDatabase, subjectsSentTo, userWithIdentities } from "@/test/records";
import { listDevices } from "./devices";

const hub = useHub();
const { redirectFlow, withPassword, appPassword, forgot } = flowsOf(hub);

const FORMS = Object.keys({ ...profileForms, ...securityForms });
const HARMLESS = [
  "profile",
  "avatar",
  "remove-avatar",
  "confirm-email",
  "hide-recovery-codes",
  "sign-out-device",
];

async function upload(browser: Client, bytes: Buffer) {
  const form = new FormData();
  form.set("avatar", new Blob([new Uint8Array(bytes)], { type: "image/png" }), "picture.png");
  const encoded = new Response(form);
  const headers = { "content-type": encoded.headers.get("content-type")! };
  return browser.send("/forms/account/avatar", {
    method: "POST",
    headers,
    body: Buffer.from(await encoded.arrayBuffer()),
  });
}

const submit = (browser: Client, form: string, fields = {}) =>
  form === "avatar"
    ? upload(browser, Buffer.from("GIF89a"))
    : browser.submit(`/forms/account/${form}`, fields);

describe("every account form, and the export,", () => {
  it.each(["nothing", "the network cookie again", "another user's"])(
    "refuses the network cookie when the hub cookie is %s",
    async (kind) => {
      const [victim, other] = [await hub.signedIn(), await hub.signedIn()];
      const before = await userWithIdentities(victim.user.email);
      const sibling = hub.browser();
      sibling.cookies.set(NETWORK_COOKIE, victim.cookies.get(NETWORK_COOKIE)!);
      if (kind === "another user's") sibling.cookies.set(HUB_COOKIE, other.cookies.get(HUB_COOKIE)!);
      else if (kind !== "nothing") sibling.cookies.set(HUB_COOKIE, victim.cookies.get(NETWORK_COOKIE)!);

      const fields = {
        name: "Eve",
        username: "eve",
        locale: "de",
        password: "a sibling's choice",
        confirm: victim.user.email,
      };
      for (const form of FORMS)
        expect((await submit(sibling, form, fields)).location?.pathname, form).toBe("/login");
      expect((await sibling.get("/api/account/export")).status).toBe(401);
      expect((await sibling.post("/api/auth/nonce", { connect: true })).status).toBe(401);
      expect(await userWithIdentities(victim.user.email)).toEqual(before);
      expect(await whoIs(sibling)).toBe(victim.user.id);
    },
  );

  it("needs a recent sign-in unless it is harmless, and any method counts", async () => {
    const browser = await withPassword();
    await db().session.updateMany({
      where: { userId: browser.user.id },
      data: { createdAt: fromNow(-16 * MINUTE_MS) },
    });
    await notices().settle();
    for (const form of FORMS) {
      expect(queryOf(await submit(browser, form)).reauth, form).toBe(
        HARMLESS.includes(form) ? undefined : "1",
      );
    }
    expect(queryOf(await submit(browser, "password")).return_to).toBe(
      `${HUB}/account?section=password#password`,
    );
    expect((await browser.get("/api/account/export")).error).toBe("RECENT_SIGN_IN_REQUIRED");
    expect((await browser.post("/api/auth/nonce", { connect: true })).error).toBe("RECENT_SIGN_IN_REQUIRED");

    await hub.simulated.pressGoogleButton(browser, { email: browser.user.email });
    expect((await browser.get("/api/account/export")).status).toBe(200);
  });

  it("acts on the session's user, whatever ids it is sent", async () => {
    const [victim, eve] = [await hub.signedIn(), await withPassword()];
    const before = await userWithIdentities(victim.user.email);
    const { session } = (await victim.get("/api/session")).json;
    const ids = { id: victim.user.id, userId: victim.user.id, isNetworkAdmin: "true", role: "seller" };
    await submit(eve, "profile", { ...ids, name: "Eve", username: "", locale: "en" });
    await submit(eve, "sign-out-device", { ...ids, id: session.id });
    expect((await submit(eve, "unlink", { ...ids, id: before.identities[0]!.id })).error).toBe("NOT_FOUND");
    expect((await eve.get(`/api/account/export?userId=${victim.user.id}`)).json.user).toMatchObject({
      id: eve.user.id,
      name: "Eve",
      isNetworkAdmin: false,
      role: null,
    });
    expect([await userWithIdentities(victim.user.email), await whoIs(victim)]).toEqual([
      before,
      victim.user.id,
    ]);
  });
});

describe("the profile", () => {
  it("is what sites see at once, with the name on one line", async () => {
    const browser = await hub.signedIn();
    await whoIs(browser);
    await submit(browser, "profile", { name: "<img src=x>\r\nAda\u202e", username: "Ada_1", locale: "de" });
    expect((await browser.get("/api/session")).json.user).toMatchObject({
      name: "<img src=x> Ada",
      username: "ada_1",
      locale: "de",
    });
    expect(browser.cookies.get("__Host-foyer-language")).toBe("de");
    const taken = await submit(await hub.signedIn(), "profile", {
      name: "",
      username: "ADA_1",
      locale: "en",
    });
    expect(taken.error).toBe("USERNAME_TAKEN");
  });

  it("takes a picture by its content, serves it inertly and removes it", async () => {
    const browser = await hub.signedIn();
    expect((await upload(browser, Buffer.from("<svg onload=alert(1)>"))).error).toBe("INVALID_AVATAR");
    await upload(browser, Buffer.from("GIF89a<script>"));
    const { avatarUrl } = (await browser.get("/api/session")).json.user;
    expect((await hub.app().get(avatarUrl)).headers).toMatchObject({
      "content-type": "image/gif",
      "content-security-policy": "sandbox",
    });
    await submit(browser, "remove-avatar");
    expect((await hub.app().get(avatarUrl)).status).toBe(404);
  });
});

it("lists browsers and apps that are alive, and signs one out", async () => {
  const browser = await withPassword();
  const { id: userId, email } = browser.user;
  await appPassword(email);
  await db().session.updateMany({ where: { userId, kind: "app" }, data: { expiresAt: new Date() } });
  const app = Object.assign(hub.app(), { headers: { "user-agent": "Notes/2.1 iOS" } });
  const { tokens } = (await appPassword(email, undefined, app)).json;
  const devices = await listDevices(userId);
  expect(devices).toMatchObject([{ kind: "app", label: "Notes/2.1" }, { kind: "browser" }]);
  await submit(browser, "sign-out-device", { id: devices[0]!.id });
  expect([await whoIs(app, tokens.accessToken), await whoIs(browser)]).toEqual([undefined, userId]);
});

it("exports the person's data without anything that signs in", async () => {
  const browser = await withPassword();
  const { email } = browser.user;
  await redirectFlow("apple", browser, { claims: { email } });
  await enableTwoFactor(browser);
  const reply = await browser.get("/api/account/export");
  expect(reply.headers["content-disposition"]).toMatch(/^attachment/);
  expect(reply.json).toMatchObject({
    user: { email, hasPassword: true, twoFactorSince: expect.any(String) },
    identities: [{ provider: "apple", email }],
    sessions: [{ method: "apple" }],
    events: expect.arrayContaining([expect.objectContaining({ type: "totp-enabled" })]),
  });
  // A random id can hold "fe26", and a referral code "HASH".
  expect(reply.text).not.toMatch(/argon2|Fe26\.2|[hH]ash|[sS]ealed/);
});

describe("deletion", () => {
  it("takes the typed address, and leaves nothing of the person", async () => {
    const browser = await hub.signedIn({ name: "Name To Forget" });
    const { email, referralCode } = browser.user;
    const other = await hub.signedIn({ email });
    const friend = (await hub.simulated.pressGoogleButton(hub.browser(), {}, { referralCode })).json.user;
    await forgot(email);
    await enableTwoFactor(browser);
    expect((await submit(browser, "delete", { confirm: friend.email })).error).toBe("CONFIRMATION_MISMATCH");

    await submit(browser, "delete", { confirm: email.toUpperCase() });
    expect([browser.cookies.has(NETWORK_COOKIE), await whoIs(other)]).toEqual([false, undefined]);
    expect(await subjectsSentTo(hub.simulated, email)).toContain("Your account at Foyer Demo was deleted");
    expect(await dumpDatabase()).not.toMatch(new RegExp(`${email}|Name To Forget`));
    expect((await userWithIdentities(friend.email)).referredById).toBeNull();
    expect((await hub.signedIn({ email })).user.id).not.toBe(browser.user.id);
  });

  it("leaves one of the last two network admins who delete themselves together", async () => {
    const admins = [
      await withPassword({ isNetworkAdmin: true }),
      await withPassword({ isNetworkAdmin: true }),
    ];
    const replies = await Promise.all(
      admins.map((admin) => submit(admin, "delete", { confirm: admin.user.email })),
    );
    expect(replies.map(({ error }) => error).sort()).toEqual(["LAST_NETWORK_ADMIN", undefined]);
  });
});
