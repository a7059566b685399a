import { expect, it } from "vitest";
import { createUser, PASSWORD, RETURN_TO, whoIs } from "@/test/flows";
import { useHub } from "@/test/hub";

const hub = useHub();

/** As a browser posts a form under Referrer-Policy: no-referrer. */
const from = (site: string | undefined, more = {}) => ({
  headers: { origin: "null", "sec-fetch-site": site, ...more },
});

it("takes the hub's own forms and fetches without their Origin", async () => {
  const [browser, user] = [hub.browser(), await createUser()];
  expect((await browser.post("/api/auth/nonce", {}, from("same-origin"))).status).toBe(200);
  await browser.submit("/forms/sign-in", { login: user.email, password: PASSWORD }, from("same-origin"));
  expect(await whoIs(browser)).toBe(user.id);
  await browser.submit("/forms/sign-out", {}, from("same-origin"));
  expect(await whoIs(browser)).toBeUndefined();
});

it.each([
  from("same-site"),
  from("cross-site"),
  from("none"),
  from(undefined),
  from("same-origin", { origin: "https://shop.example.test" }),
  from("same-origin", { host: "shop.example.test" }),
  from("same-origin", { host: "id.example.test:8443" }),
])("refuses an account form with %j", async (options) => {
  const browser = await hub.signedIn();
  const form = { name: "Eve", username: "", locale: "en" };
  expect((await browser.submit("/forms/account/profile", form, options)).status).toBe(403);
});

it("lets a sibling that withholds its origin sign out", async () => {
  const browser = await hub.signedIn();
  const reply = await browser.submit("/forms/sign-out", { return_to: RETURN_TO }, from("same-site"));
  expect([reply.headers.location, await whoIs(browser)]).toEqual([RETURN_TO, undefined]);
});

it.each([
  ["cross-site", "example.test"],
  ["same-site", "id.example.test"],
])("asks before a %s page of unknown origin signs out under %s", async (site, parentDomain) => {
  const browser = await hub.signedIn();
  hub.configure({ FOYER_COOKIE_DOMAIN: parentDomain });
  const reply = await browser.submit("/forms/sign-out", {}, from(site));
  expect([reply.location?.pathname, await whoIs(browser)]).toEqual(["/logout", browser.user.id]);
});
