import { afterEach, expect, it, vi } from "vitest";
import { hangingUp } from "../../test/fake-hub.js";
import { startMappedSite } from "../../test/mapped-site.js";
import { pageApi, siteApi } from "../index.js";

afterEach(() => void vi.unstubAllGlobals());

it("keeps a name within its own part of the path", async () => {
  const { options, calls } = await startMappedSite();
  for (const user of ["..", ".", ""])
    await expect(siteApi(options).removeTeamMember("band", user)).rejects.toMatchObject({ status: 400 });
  await siteApi(options).member("../a?b#c");
  expect(calls.map(({ url }) => url)).toEqual(["/api/sites/current/members/..%2Fa%3Fb%23c"]);
});

it("reports a hub that is down as HUB_UNAVAILABLE", async () => {
  const { options } = await startMappedSite({ "/api/sites/current": hangingUp });
  await expect(siteApi(options).site()).rejects.toMatchObject({ status: 503, code: "HUB_UNAVAILABLE" });
});

it("calls the hub directly, with a CSRF token, from a mapped site's sibling host", async () => {
  const fetch = vi
    .fn()
    .mockResolvedValueOnce(Response.json({ error: { code: "SIBLING_HOST", message: "" } }, { status: 421 }))
    .mockResolvedValueOnce(Response.json({ csrfToken: "t" }))
    .mockResolvedValueOnce(new Response(null, { status: 204 }));
  vi.stubGlobal("fetch", fetch);
  await pageApi({ hubOrigin: "https://id.example.test", mapped: true }).leave();
  expect(fetch.mock.calls.map(([url, { headers }]) => [String(url), headers["x-csrf-token"]])).toEqual([
    ["/auth/foyer/api/sites/current/leave", undefined],
    ["https://id.example.test/api/csrf", undefined],
    ["https://id.example.test/api/sites/current/leave", "t"],
  ]);
});
