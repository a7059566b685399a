import type { RequestListener } from "node:http";
import { expect, it } from "vitest";
import {
  ANSWER,
  answering,
  COOKIE,
  hangingUp,
  returnToOf,
  serve,
  startFakeHub,
  visit,
} from "../../site-kit/test/fake-hub";
import { createSampleSites } from "./sites";

const startSites = async (hub?: RequestListener) =>
  serve(createSampleSites({ ...(await startFakeHub(hub)).options, siteKey: "foyer_sk_test" }));
const count = (html: string, text: string) => html.split(text).length - 1;

it("offers one link per provider on any host and path, returning to that URL", async () => {
  const { body } = await visit(await startSites(), "/compose?draft=42", { host: "new.example.test:8443" });
  expect(body).toContain("<h1>New</h1>");
  expect(count(body, "Continue with Google")).toBe(1);
  expect(count(body, "Continue with Apple")).toBe(1);
  expect(body).toContain(
    `/login?return_to=${encodeURIComponent("https://new.example.test:8443/compose?draft=42")}"`,
  );
  expect(body).toContain('href="https://shop.example.test:8443/"');
});

it.each(["/", "/members", "/%zz"])("shows the email and Sign out once on %s", async (path) => {
  const { body, headers } = await visit(await startSites(), path, { cookie: COOKIE });
  expect(count(body, ANSWER.user.email)).toBe(1);
  expect(count(body, "Sign out")).toBe(1);
  expect(body).not.toContain("Continue with");
  expect(headers["cache-control"]).toBe("no-store");
});

it("shows an email as text", async () => {
  const port = await startSites(
    answering(200, { ...ANSWER, user: { ...ANSWER.user, email: "<b>@example.test" } }),
  );
  expect((await visit(port, "/", { cookie: COOKIE })).body).toContain("&lt;b&gt;@example.test");
});

it("sends a signed-out visitor from /members to the hub", async () => {
  const { headers } = await visit(await startSites(), "/members");
  expect(returnToOf(headers.location)).toBe("https://studio.example.test/members");
});

it.each([
  ["/", 200],
  ["/members", 503],
])("says on %s that sign-in is unavailable, with %i", async (path, expected) => {
  const { status, body } = await visit(await startSites(hangingUp), path, { cookie: COOKIE });
  expect(status).toBe(expected);
  expect(body).toContain("Sign-in is unavailable");
  expect(body).not.toContain("Continue with");
});

it("serves everyone the same /plain", async () => {
  const port = await startSites();
  const { body } = await visit(port, "/plain");
  expect(body).toContain('src="https://id.example.test/foyer.js"');
  expect((await visit(port, "/plain", { cookie: COOKIE })).body).toBe(body);
});

it("answers a malformed Host with 400", async () => {
  expect((await visit(await startSites(), "/", { host: "a b" })).status).toBe(400);
});
