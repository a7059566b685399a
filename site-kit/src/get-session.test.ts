import type { RequestListener } from "node:http";
import { afterEach, expect, it, vi } from "vitest";
import { ANSWER, answering, COOKIE, hangingUp, startFakeHub } from "../test/fake-hub.js";
import { createFoyer, getSession } from "./index.js";

const requestWith = (headers: Record<string, string> = { cookie: COOKIE }) =>
  new Request("http://localhost:3000/a", { headers: { host: "studio.example.test:8443", ...headers } });

afterEach(() => vi.unstubAllEnvs());

it("asks the hub about this site every time, and keeps fields it does not know", async () => {
  const answer = {
    ...ANSWER,
    user: { ...ANSWER.user, addedLater: 1 },
    membership: { site: "studio", role: "editor", capabilities: ["read"], teams: [] },
  };
  const hub = await startFakeHub(answering(200, answer));
  expect(await getSession(requestWith(), hub.options)).toEqual({ status: "signed-in", ...answer });
  await getSession(requestWith(), hub.options);
  expect(hub.calls.map((call) => call.url)).toEqual(Array(2).fill("/api/session?site=studio.example.test"));
});

it("passes on every copy of the network cookie, the user agent, and nothing else of the visitor's", async () => {
  const hub = await startFakeHub();
  const request = requestWith({
    cookie: `cart=1; __Secure-foyer-session=junk;g_state={"a":1}; x${COOKIE}; __Host-foyer-hub=h; ${COOKIE}`,
    authorization: "Basic c2VjcmV0",
    "user-agent": "Browser/1",
    "x-forwarded-for": "203.0.113.9",
  });
  await getSession(request, hub.options);
  const { headers } = hub.calls[0]!;
  expect(headers.cookie).toBe(`__Secure-foyer-session=junk; ${COOKIE}`);
  expect(headers["user-agent"]).toBe("Browser/1");
  expect(headers.authorization).toBeUndefined();
  expect(headers["x-forwarded-for"]).toBeUndefined();
});

it("passes on a bearer token, and takes 401 as signed out", async () => {
  const hub = await startFakeHub();
  expect(await getSession(requestWith({ authorization: "bearer foyer_at_t" }), hub.options)).toEqual({
    status: "signed-out",
  });
  expect(hub.calls[0]!.headers.authorization).toBe("Bearer foyer_at_t");
});

it.each(["Bearer eyJhbGciOiJIUzI1NiJ9.e30.c2ln", "Bearer", "Bearer undefined", "Bearer my_foyer_at_1"])(
  "keeps %j from the hub, and goes by the cookie",
  async (authorization) => {
    const hub = await startFakeHub();
    expect((await getSession(requestWith({ authorization }), hub.options)).status).toBe("signed-out");
    expect((await getSession(requestWith({ authorization, cookie: COOKIE }), hub.options)).status).toBe(
      "signed-in",
    );
    expect(hub.calls.map(({ headers }) => headers.authorization)).toEqual([undefined]);
  },
);

it("judges by none of several tokens, nor by the cookie beside them", async () => {
  const hub = await startFakeHub();
  const request = requestWith({ authorization: "Bearer foyer_at_a, Bearer foyer_at_b", cookie: COOKIE });
  expect([(await getSession(request, hub.options)).status, hub.calls]).toEqual(["signed-out", []]);
});

it.each([
  ["2001:db8::1", "2001:db8::1"],
  ["203.0.113.9, 203.0.113.10", undefined],
])("given the client address %s, sends %s", async (clientAddress, sent) => {
  const hub = await startFakeHub();
  await getSession(requestWith(), { ...hub.options, clientAddress });
  expect(hub.calls[0]!.headers["x-forwarded-for"]).toBe(sent);
});

it("does not call the hub for a visitor with no cookie or token", async () => {
  const hub = await startFakeHub();
  expect(await getSession(requestWith({ cookie: "cart=1" }), hub.options)).toEqual({ status: "signed-out" });
  expect(hub.calls).toEqual([]);
});

it.each<[string, string, RequestListener]>([
  ["a dropped connection", "unreachable", hangingUp],
  ["503", "hub-error", answering(503)],
  ["429", "rate-limited", answering(429)],
  ["403", "unexpected-answer", answering(403, ANSWER)],
  ["a redirect", "unexpected-answer", (_, response) => response.writeHead(302, { location: "/next" }).end()],
  ["HTML", "unexpected-answer", (_, response) => response.end("<html>")],
  ["null", "unexpected-answer", answering(200, null)],
  ["half a user", "unexpected-answer", answering(200, { ...ANSWER, user: { id: "u1" } })],
  ["half a membership", "unexpected-answer", answering(200, { ...ANSWER, membership: { site: "s" } })],
])("reports %s as unavailable: %s", async (_name, reason, listener) => {
  const hub = await startFakeHub(listener);
  expect(await getSession(requestWith(), hub.options)).toEqual({ status: "unavailable", reason });
  expect(hub.calls).toHaveLength(1);
});

it.each<[string, RequestListener]>([
  ["never starts", () => {}],
  ["never ends", (_, response) => response.write("{")],
])("gives up on an answer that %s", async (_name, listener) => {
  const hub = await startFakeHub(listener);
  const result = await getSession(requestWith(), { ...hub.options, timeoutMs: 100 });
  expect(result).toEqual({ status: "unavailable", reason: "timeout" });
});

it("takes bare headers, even Next.js's, which have a headers field of their own", async () => {
  const hub = await startFakeHub();
  const headers = Object.assign(new Headers({ cookie: COOKIE }), { headers: {} });
  expect((await getSession(headers, hub.options)).status).toBe("signed-in");
});

it("reads the environment at call time, and reaches a *.localhost hub on loopback", async () => {
  const foyer = createFoyer();
  const hub = await startFakeHub();
  vi.stubEnv("FOYER_ORIGIN", `http://id.foyer.localhost:${hub.port}`);
  vi.stubEnv("FOYER_INTERNAL_URL", "");
  expect((await foyer.getSession(requestWith())).status).toBe("signed-in");
});

it.each([
  [{ hubOrigin: undefined }, /set FOYER_ORIGIN/],
  [{ hubOrigin: "id.example.test" }, /^hubOrigin must/],
  [{ hubOrigin: "https://id.example.test/login" }, /^hubOrigin must/],
  [{ hubInternalUrl: "ftp://hub.test" }, /^hubInternalUrl must/],
  [{ siteOrigin: "https://me:secret@example.test" }, /^siteOrigin must/],
  [{ siteHosts: ["https://shop.example.test"] }, /^siteHosts must/],
  [{ timeoutMs: 0 }, /^timeoutMs must/],
])("names the bad option in %j before anyone signs in", async (bad, message) => {
  vi.stubEnv("FOYER_ORIGIN", "");
  await expect(getSession(requestWith({}), { hubOrigin: "https://id.example.test", ...bad })).rejects.toThrow(
    message,
  );
});
