import { renderToStaticMarkup } from "react-dom/server";
import { afterEach, beforeEach, expect, it, vi } from "vitest";
import { returnToOf } from "../../test/fake-hub.js";
import { joinUrl, signInUrl, signOutUrl, signUpUrl } from "../index.js";
import { ContinueWith, ContinueWithApple, SignOutButton } from "../react.js";

const PAGE = "https://www.example.link/a?b=1#c";
const ROUTES = "https://www.example.link/auth/foyer";
const BACK = `return_to=${encodeURIComponent(PAGE)}`;

beforeEach(() => void vi.stubEnv("FOYER_ORIGIN", "https://id.example.test").stubEnv("FOYER_MAPPED", "true"));
afterEach(() => void vi.unstubAllEnvs());

it("leads through the routes of the host that the person is on", () => {
  expect([
    signInUrl(PAGE),
    signInUrl(PAGE, { provider: "google" }),
    signUpUrl(PAGE),
    signOutUrl(PAGE),
  ]).toEqual([
    `${ROUTES}/start?${BACK}`,
    `${ROUTES}/start?provider=google&${BACK}`,
    `${ROUTES}/start?signup=1&${BACK}`,
    `${ROUTES}/logout?${BACK}`,
  ]);
});

it("returns from joining through the handoff", () => {
  expect(joinUrl(PAGE)).toContain("https://id.example.test/join?site=www.example.link&");
  expect(returnToOf(joinUrl(PAGE))).toBe(signInUrl(PAGE));
});

it("points the buttons at the site's own routes", () => {
  expect(renderToStaticMarkup(<ContinueWithApple />)).toContain('href="/auth/foyer/start?provider=apple"');
  expect(renderToStaticMarkup(<SignOutButton />)).toContain('action="/auth/foyer/logout"');
});

it.each(["microsoft", "github", "corp"])("leads to %s through the site's own route", (provider) => {
  expect(signInUrl(PAGE, { provider })).toBe(`${ROUTES}/start?provider=${provider}&${BACK}`);
  expect(renderToStaticMarkup(<ContinueWith provider={provider} />)).toContain(
    `href="/auth/foyer/start?provider=${provider}"`,
  );
});

it("refuses a FOYER_MAPPED that is neither true nor false", () => {
  vi.stubEnv("FOYER_MAPPED", "example.link");
  expect(() => signInUrl(PAGE)).toThrow("FOYER_MAPPED");
});
