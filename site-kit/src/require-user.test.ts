import { expect, it } from "vitest";
import { ANSWER, answering, COOKIE, hangingUp, returnToOf, startFakeHub } from "../test/fake-hub.js";
import { requireCapability, requireUser } from "./index.js";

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

it.each([
  [false, "en", "Use another account", "https://id.example.test/logout"],
  [true, "de", "Anderes Konto verwenden", "https://studio.example.test/auth/foyer/logout"],
])(
  "names the account that lacks a capability, and offers another (mapped: %s)",
  async (mapped, language, label, target) => {
    const hub = await startFakeHub(
      answering(200, { ...ANSWER, user: { ...ANSWER.user, email: "$&<i>@a.test" } }),
    );
    const headers = { accept: "text/html", "accept-language": language, cookie: COOKIE };
    const response = (await requireCapability(new Request(PAGE, { headers }), "read", {
      ...hub.options,
      mapped,
    })) as Response;
    const html = await response.text();
    expect(response.status).toBe(403);
    expect(html).toContain("<b>$&#38;&#60;i&#62;@a.test</b>");
    expect(html).toContain(`action="${target}?return_to=${encodeURIComponent(PAGE)}`);
    expect(html).toContain(`<button>${label}</button>`);
  },
);
