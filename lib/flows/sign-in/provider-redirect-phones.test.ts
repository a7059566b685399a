import { describe, expect, it } from "vitest";
import { ANDROID_REDIRECT_URI } from "@/demo/providers";
import { db } from "@/lib/platform/db/client";
import { isInAppBrowser } from "@/lib/domain/providers/google/in-app-browser";
import { flowsOf, RETURN_TO, startAt } from "@/test/flows";
import { useHub } from "@/test/hub";

const hub = useHub();
const flows = flowsOf(hub);

const IOS = "Mozilla/5.0 (iPhone; CPU iPhone OS 18_5 like Mac OS X) AppleWebKit/605.1.15 (KHTML, like Gecko)";
const android = (marker = "") =>
  `Mozilla/5.0 (Linux; Android 15; Pixel 8${marker}) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/138.0.0.0 Mobile Safari/537.36`;
const INSTAGRAM = `${IOS} Mobile/15E148 Instagram 389.0.0.29.87 (iPhone15,2; iOS 18_5; en_US) Safari/604.1`;

describe("a browser inside an app", () => {
  it.each([
    [INSTAGRAM, true],
    [`${IOS} Mobile/15E148 [LinkedInApp]/9.31.2`, true],
    [`${android()} [FB_IAB/FB4A;FBAV/520.0.0.1;]`, true],
    [`${IOS} Mobile/15E148 Safari Line/15.9.0`, true],
    [`${IOS} Mobile/15E148`, true],
    [android("; wv"), true],
    [`${IOS} Version/18.5 Mobile/15E148 Safari/604.1`, false],
    [`${IOS} CriOS/138.0.0.0 Mobile/15E148 Safari/604.1`, false],
    [android(), false],
    ["Mozilla/5.0 (Android 15; Mobile; rv:140.0) Gecko/140.0 Firefox/140.0", false],
  ])("is %s: %s", (userAgent, isInApp) => expect(isInAppBrowser(userAgent)).toBe(isInApp));

  it("sees the sign-in page before it is sent to Google, and may go on from there", async () => {
    const browser = hub.browser();
    browser.headers["user-agent"] = INSTAGRAM;
    const page = await startAt("google", browser);
    expect([page.pathname, page.searchParams.get("return_to")]).toEqual(["/login", RETURN_TO]);
    expect((await startAt("apple", browser)).hostname).toBe("accounts.localhost");
    browser.headers["sec-fetch-site"] = "same-origin";
    expect((await startAt("google", browser)).hostname).toBe("accounts.localhost");
  });
});

it("exchanges an Android app's Apple code with that app's redirect URI", async () => {
  const url = await startAt("apple", hub.browser());
  url.searchParams.set("redirect_uri", ANDROID_REDIRECT_URI);
  url.searchParams.set("response_type", "code id_token");
  url.searchParams.delete("nonce");
  const { form } = await hub.simulated.control("authorize", { url: url.href.replaceAll("+", "%20") });
  const body = { appleToken: form.id_token, authorizationCode: form.code, terms: true };

  expect((await hub.app().post("/api/auth/apple/signup", body)).error).toBe("TOKEN_EXCHANGE_FAILED");
  const { json } = await hub
    .app()
    .post("/api/auth/apple/signup", { ...body, redirectUri: ANDROID_REDIRECT_URI });
  expect(await db().identity.count({ where: { userId: json.user.id, provider: "apple" } })).toBe(1);
});

it.each(["google", "apple"] as const)(
  "gives the true reason for refusing jürgen@ from %s",
  async (provider) => {
    const claims = { email: "jürgen@example.org", email_verified: true };
    expect((await flows.fromApp(provider, "signup", claims)).error).toBe("EMAIL_UNSUPPORTED");
    expect((await flows.redirectFlow(provider, hub.browser(), { claims })).error).toBe("EMAIL_UNSUPPORTED");
    const unverified = { ...claims, email_verified: false };
    expect((await flows.fromApp(provider, "signup", unverified)).error).toBe("EMAIL_UNVERIFIED");
  },
);
