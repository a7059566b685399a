// How long a mapped site's cookies last, as docs/mapped-sites.md has it.
import { silentCheck } from "foyer-site";
import { expect, it } from "vitest";
import { SITE, startMappedSite } from "@/site-kit/test/mapped-site";

it("keeps a handoff's verifier for two minutes", async () => {
  const { call } = await startMappedSite();
  expect((await call("start")).headers.getSetCookie()).toContainEqual(
    expect.stringMatching(/^__Host-foyer-handoff\..*Max-Age=120;/),
  );
});

it("does not repeat the silent check for 10 minutes", async () => {
  const { options } = await startMappedSite();
  const opening = new Request(SITE, { headers: { "sec-fetch-dest": "document" } });
  expect((await silentCheck(opening, options))!.headers.get("set-cookie")).toContain("Max-Age=600;");
});
