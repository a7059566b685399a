import fc from "fast-check";
import { beforeEach, expect, it } from "vitest";
import { configure } from "@/test/settings";
import { HOSTILE_RETURN_URLS, urlLikeText } from "@/test/urls";
import { defaultLanding, parseReturnTo, requestedReturnTo } from "./return-to";

beforeEach(
  () => void configure({ FOYER_ORIGIN: "https://id.example.test", FOYER_COOKIE_DOMAIN: "example.test" }),
);

it.each([
  ["/account?a=1&b=%2526#c", "https://id.example.test/account?a=1&b=%2526#c"],
  ["/.//evil.test", "https://id.example.test//evil.test"],
  ["https://example.test", "https://example.test/"],
  ["HTTPS://Shop.Example.Test:8443/Cart", "https://shop.example.test:8443/Cart"],
  ["https://a.b.example.test/?to=me@x.test&p=a\\b", "https://a.b.example.test/?to=me@x.test&p=a\\b"],
  ["https://shop.example.test/größe 1", "https://shop.example.test/gr%C3%B6%C3%9Fe%201"],
])("allows %s", (given, parsed) => expect(parseReturnTo(given)).toBe(parsed));

it.each(HOSTILE_RETURN_URLS)("refuses %j", (given) => expect(parseReturnTo(given)).toBeUndefined());

it("allows 4 KiB, counted after encoding", () => {
  const longest = "https://example.test/".padEnd(4096, "a");
  expect([longest, `${longest}a`, `/${"ü".repeat(1000)}`].map(parseReturnTo)).toEqual([
    longest,
    undefined,
    undefined,
  ]);
});

it("allows http only when the hub is http on localhost", () => {
  configure({ FOYER_ORIGIN: "http://id.foyer.localhost:3000", FOYER_COOKIE_DOMAIN: "foyer.localhost" });
  expect(parseReturnTo("http://shop.foyer.localhost:3001/")).toBe("http://shop.foyer.localhost:3001/");
  expect(parseReturnTo("http://other.localhost:3001/")).toBeUndefined();
});

it("allows only the hub when there is no cookie domain", () => {
  configure({ FOYER_ORIGIN: "http://localhost:3000", FOYER_COOKIE_DOMAIN: "" });
  expect(["/a", "http://localhost:3001/", "http://a.localhost:3000/"].map(parseReturnTo)).toEqual([
    "http://localhost:3000/a",
    undefined,
    undefined,
  ]);
});

it.each(["return_to", "google_redirect", "success_redirect_url"])("reads and checks %s", (name) => {
  expect(requestedReturnTo({ [name]: "/a" })).toBe("https://id.example.test/a");
  expect(requestedReturnTo({ [name]: "//evil.test" })).toBeUndefined();
});

it("keeps a role from steering the landing out of the network", () => {
  configure({ FOYER_ROLE_LANDING_URL: "/{role}" });
  expect(defaultLanding("/evil.test")).toBe("https://id.example.com/%2Fevil.test");
});

it("gives a URL inside the network or nothing, whatever goes in", () => {
  let allowed = 0;
  fc.assert(
    fc.property(urlLikeText, (text) => {
      const result = parseReturnTo(text);
      if (result === undefined) return;
      allowed++;
      expect(result).toMatch(/^https:\/\/([\w-]+\.)*example\.test(:\d+)?\/[\x21-\x7e]*$/);
      expect(parseReturnTo(result)).toBe(result);
    }),
    { seed: 2026, numRuns: 20_000 },
  );
  expect(allowed).toBeGreaterThan(1000);
});
