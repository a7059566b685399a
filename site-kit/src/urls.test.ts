import { expect, it } from "vitest";
import { returnToOf } from "../test/fake-hub.js";
import { createFoyer, FoyerOptionsError } from "./index.js";

const foyer = createFoyer({ hubOrigin: "https://id.example.test" });
const SITE = "https://studio.example.test";
const proxied = (path: string, headers = {}) =>
  new Request(`http://localhost:3000${path}`, { headers: { host: "studio.example.test", ...headers } });

it.each([
  ["/login", foyer.signInUrl(SITE)],
  ["/signup", foyer.signUpUrl(SITE)],
  ["/logout", foyer.signOutUrl(new URL(SITE))],
  ["/auth/google/start", foyer.signInUrl(SITE, { provider: "google" })],
  ["/auth/apple/start", foyer.signUpUrl(SITE, { provider: "apple", hubOrigin: undefined })],
  ["/auth/microsoft/start", foyer.signInUrl(SITE, { provider: "microsoft" })],
  ["/auth/github/start", foyer.signUpUrl(SITE, { provider: "github" })],
  ["/auth/corp_eu-2/start", foyer.signInUrl(SITE, { provider: "corp_eu-2" })],
  [`/auth/${"a".repeat(31)}/start`, foyer.signInUrl(SITE, { provider: "a".repeat(31) })],
])("links to %s", (path, url) => {
  expect(url).toBe(`https://id.example.test${path}?return_to=${encodeURIComponent(`${SITE}/`)}`);
});

it.each(["../logout", "a/b", "a?b", "a&silent=1", "a#b", "a%2f", "Corp", "1corp", "corp\n", "a".repeat(32)])(
  "refuses the provider %j",
  (provider) => {
    for (const mapped of [false, true]) {
      expect(() => foyer.signInUrl(SITE, { provider, mapped })).toThrow(FoyerOptionsError);
      expect(() => foyer.signUpUrl(SITE, { provider, mapped })).toThrow(FoyerOptionsError);
    }
  },
);

it("keeps a return URL whole", () => {
  const url = `${SITE}/a%2Fb?x=1&y=%26+z#part`;
  expect(returnToOf(foyer.signInUrl(url))).toBe(url);
});

it("uses Host and the hub's scheme, and believes no forwarded header", () => {
  const request = proxied("/a?b=1", { "x-forwarded-host": "evil.test", "x-forwarded-proto": "http" });
  expect(returnToOf(foyer.signInUrl(request))).toBe(`${SITE}/a?b=1`);
});

it("prefers siteOrigin to Host", () => {
  expect(foyer.publicUrl(proxied("/a"), { siteOrigin: "https://shop.example.test" })?.href).toBe(
    "https://shop.example.test/a",
  );
});

it("does not take a path for a host", () => {
  expect(foyer.publicUrl(proxied("//evil.test/a"))?.href).toBe(`${SITE}//evil.test/a`);
});

it.each(["a b", "me@evil.test", "evil.test/path", ""])("sends no return URL for the Host %j", (host) => {
  expect(foyer.signInUrl(proxied("/a", { host }))).toBe("https://id.example.test/login");
});

it.each([
  [undefined, "/"],
  ["/members?tab=1", "/members?tab=1"],
  ["javascript:alert(1)", "/"],
])("with headers alone and returnTo %s, returns to %s", (returnTo, path) => {
  expect(returnToOf(foyer.signInUrl(proxied("/a").headers, { returnTo }))).toBe(SITE + path);
});

it("takes a bare path only when it knows the site", () => {
  expect(() => foyer.signInUrl("/a")).toThrow(FoyerOptionsError);
  expect(returnToOf(foyer.signInUrl("/a", { siteOrigin: SITE }))).toBe(`${SITE}/a`);
});
