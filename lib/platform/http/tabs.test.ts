import { expect, it } from "vitest";
import { codesToShow, pendingTwoFactor } from "@/lib/flows/account/two-factor";
import type { Client, Reply } from "@/test/client";
import { enableTwoFactor, RETURN_TO, startAt, submitPassword, times } from "@/test/flows";
import { useHub } from "@/test/hub";
import { readBrowser } from "./client";
import { readFormState } from "./form-state";

const hub = useHub();

const asSeen = (browser: Client) => readBrowser(new Headers({ cookie: browser.cookieHeader }));
const stateAt = (browser: Client, { error, location }: Reply, more = "") =>
  readFormState(asSeen(browser), error, location!.href + more);

it("keeps what was typed in each tab, in either language", async () => {
  const browser = hub.browser();
  const first = await submitPassword(browser, "first");
  const second = await submitPassword(browser, "second", "wrong", { return_to: "/account" });
  expect((await stateAt(browser, first, "&lang=de"))?.values.login).toBe("first");
  expect((await stateAt(browser, second))?.values.login).toBe("second");
});

it("drops the oldest tab's state before the cookies outgrow a proxy", async () => {
  const browser = hub.browser();
  const email = "x".repeat(390);
  const replies = [];
  for (let tab = 0; tab < 10; tab++)
    replies.push(await browser.submit("/forms/forgot-password", { email, return_to: `/${tab}` }));
  expect(browser.cookieHeader.length).toBeLessThan(4300);
  expect((await stateAt(browser, replies.at(-1)!))?.values.email).toBe(email);
});

it("stops two loops that run side by side", async () => {
  const browser = await hub.signedIn();
  const hop = async (return_to: string) =>
    (await browser.get(`/auth/continue?${new URLSearchParams({ return_to })}`)).error;
  const round = async () => [await hop(RETURN_TO), await hop("https://shop.example.test/")];
  for (let rounds = 0; rounds < 3; rounds++) expect(await round()).toEqual([undefined, undefined]);
  expect(await round()).toEqual(["REDIRECT_LOOP", "REDIRECT_LOOP"]);
});

it("bounds the keys of a browser whose tabs all began at once, and keeps the oldest", async () => {
  const browser = hub.browser();
  const pages = await times(30, () => startAt("google", browser));
  const [oldest] = browser.cookies.keys();
  expect(browser.cookies.size).toBe(pages.length);
  await startAt("google", browser);
  expect([browser.cookies.size, browser.cookies.has(oldest!)]).toEqual([20, true]);
});

it("keeps a two-factor secret for a second tab, but not for another browser", async () => {
  const claims = { sub: "two-tabs", email: "two-tabs@gmail.com" };
  const [browser, other] = [await hub.signedIn(claims), await hub.signedIn(claims)];
  async function begin(client: Client) {
    await client.submit("/forms/account/begin-two-factor");
    return (await pendingTwoFactor(browser.user))!.secret;
  }
  const secret = await begin(browser);
  expect(await begin(browser)).toBe(secret);
  expect(await begin(other)).not.toBe(secret);
});

it("shows the recovery codes that work, whichever tab's answer came last", async () => {
  const browser = await hub.signedIn();
  await enableTwoFactor(browser);
  const { session } = (await browser.get("/api/session")).json;
  const shown = () => codesToShow(session.id, asSeen(browser));
  const earlier = await browser.submit("/forms/account/renew-recovery-codes");
  const replaced = await shown();
  await browser.submit("/forms/account/renew-recovery-codes");
  const current = await shown();

  const [, name, value] = /^([^=]+)=([^;]+)/.exec(earlier.setCookies.at(-1)!)!;
  browser.cookies.set(name!, value!);
  expect(current).toHaveLength(10);
  expect(current).not.toEqual(replaced);
  expect(await shown()).toEqual(current);
});
