import express from "express";
import { expect, it } from "vitest";
import { ANSWER, COOKIE, hangingUp, returnToOf, serve, startFakeHub, visit } from "../test/fake-hub.js";
import type { FoyerOptions } from "./index.js";
import { loadSession, requireSignIn, requireUser, signedInUser } from "./node.js";

function createApp(options: FoyerOptions) {
  return express()
    .use(loadSession(options))
    .use("/members", requireSignIn(options), (request, response) =>
      response.send(signedInUser(request).email),
    )
    .get("/unguarded", (request, response) => response.send(signedInUser(request).email))
    .get("/", (request, response) => response.send(request.foyer?.status));
}

it("loads the session and guards with one call to the hub", async () => {
  const hub = await startFakeHub();
  const port = await serve(createApp(hub.options));
  expect((await visit(port, "/")).body).toBe("signed-out");
  expect((await visit(port, "/members", { cookie: COOKIE })).body).toBe(ANSWER.user.email);
  expect(hub.calls).toHaveLength(1);
});

it("returns to the whole path of a mounted router", async () => {
  const port = await serve(createApp((await startFakeHub()).options));
  const { headers } = await visit(port, "/members/a?b=1&c=2");
  expect(returnToOf(headers.location)).toBe("https://studio.example.test/members/a?b=1&c=2");
});

it("refuses when the hub is down", async () => {
  const port = await serve(createApp((await startFakeHub(hangingUp)).options));
  expect((await visit(port, "/members", { cookie: COOKIE })).status).toBe(503);
});

it.each([
  [false, "127.0.0.1"],
  ["loopback", "203.0.113.9"],
])("with trust proxy %s, reports the visitor as %s", async (trust, address) => {
  const hub = await startFakeHub();
  const port = await serve(createApp(hub.options).set("trust proxy", trust));
  await visit(port, "/", { cookie: COOKIE, "x-forwarded-for": "203.0.113.9" });
  expect(hub.calls[0]!.headers["x-forwarded-for"]).toBe(address);
});

it("turns a bad option or a forgotten guard into an error", async () => {
  expect((await visit(await serve(createApp({ hubOrigin: "nonsense" })), "/")).status).toBe(500);
  expect((await visit(await serve(createApp((await startFakeHub()).options)), "/unguarded")).status).toBe(
    500,
  );
});

it("guards a bare Node server", async () => {
  const hub = await startFakeHub();
  const port = await serve(async (request, response) => {
    const user = await requireUser(request, response, hub.options);
    if (user) response.end(user.id);
  });
  expect((await visit(port, "/", { cookie: COOKIE })).body).toBe("u1");
  expect((await visit(port, "/", { accept: "application/json" })).status).toBe(401);
});
