import { expect, it } from "vitest";
import { readBrowser } from "@/lib/platform/http/client";
import { translator } from "@/lib/platform/i18n/translate";
import { RETURN_TO, startAt } from "@/test/flows";
import { useHub } from "@/test/hub";
import { explainRefusal, notedRefusal, refusalOf } from "./refused-return";

const hub = useHub();

it.each([
  ["http://localhost:5173/app", "localhost"],
  ["https://127.0.0.1:8443/", "localhost"],
  ["http://[::1]:3000/", "localhost"],
  ["http://shop.example.test/", "http"],
  ["https://elsewhere.test/", "outside"],
  ["javascript:alert(1)", "malformed"],
  [`https://shop.example.test/${"a".repeat(5000)}`, "malformed"],
  [RETURN_TO, undefined],
  ["", undefined],
])("finds the reason to refuse return URL %#", (return_to, reason) =>
  expect(refusalOf({ return_to })?.reason).toBe(reason),
);

it("names an address that would work, also to someone who saw no sign-in page", async () => {
  const browser = hub.browser();
  const noted = () => notedRefusal(readBrowser(new Headers({ cookie: browser.cookieHeader })));
  await startAt("google", browser, { return_to: "http://localhost:5173/<b>" });
  expect(explainRefusal(noted()!, translator("en"))).toMatch(/as https:\/\/dev\.example\.test:5173\.$/);
  expect(refusalOf({ return_to: "https://dev.example.test:5173/" })).toBeUndefined();
  await startAt("google", browser);
  expect(noted()).toBeUndefined();
});
