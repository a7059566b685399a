import { expect, it } from "vitest";
import { ANSWER, COOKIE, hangingUp, returnToOf, startFakeHub } from "../test/fake-hub.js";
import { requireUser } from "./index.js";

const PAGE = "https://studio.example.test/members?tab=1";

it("gives the user", async () => {
  const hub = await startFakeHub();
  expect(await requireUser(new Request(PAGE, { headers: { cookie: COOKIE } }), hub.options)).toEqual(
    ANSWER.user,
  );
});

it("sends a page navigation to the hub", async () => {
  const hub = await startFakeHub();
  const response = (await requireUser(
    new Request(PAGE, { headers: { accept: "text/html" } }),
    hub.options,
  )) as Response;
  expect(response.status).toBe(302);
  expect(response.headers.get("cache-control")).toBe("no-store");
  expect(returnToOf(response.headers.get("location"))).toBe(PAGE);
});

it.each([
  ["GET", "*/*"],
  ["POST", "text/html"],
])("answers a %s that accepts %s with 401", async (method, accept) => {
  const hub = await startFakeHub();
  const response = (await requireUser(
    new Request(PAGE, { method, headers: { accept } }),
    hub.options,
  )) as Response;
  expect(response.status).toBe(401);
  expect(await response.json()).toMatchObject({ error: { code: "UNAUTHENTICATED" } });
});

it.each(["text/html", "application/json"])("answers 503 for %s when the hub is down", async (accept) => {
  const hub = await startFakeHub(hangingUp);
  const request = new Request(PAGE, { headers: { accept, cookie: COOKIE } });
  const response = (await requireUser(request, hub.options)) as Response;
  expect(response.status).toBe(503);
  expect(await response.text()).toContain("unavailable");
});
