import { describe, expect, it } from "vitest";
import { COMMAND_LINE, fullAuthority } from "@/lib/domain/access/authority";
import { db } from "@/lib/platform/db/client";
import { currentSites } from "@/lib/domain/network/directory";
import { useHub } from "@/test/hub";
import { addSite, settled } from "@/test/site-api";
import { addHost, createSite, deleteSite, parseHost, removeHost, updateSite } from "./sites";

const hub = useHub();

describe("a host", () => {
  it.each([
    [" https://WWW.Example.link/ ", "www.example.link"],
    ["example.link.:8443", "example.link"],
    ["bücher.example", "xn--bcher-kva.example"],
  ])("is stored in one form: %j", (typed, stored) => {
    expect(parseHost(typed)).toBe(stored);
  });

  it.each([
    "",
    "links",
    "*.example.link",
    "example.link/path",
    "a@example.link",
    "192.0.2.1",
    "a..link",
    "[::1]",
  ])("cannot be %j", (typed) => {
    expect(() => parseHost(typed)).toThrow("INVALID_HOST");
  });

  it("belongs to one site, even when several ask at once", async () => {
    const results = await Promise.allSettled(
      ["a", "b", "c", "d"].map((name) =>
        createSite(COMMAND_LINE, { name: `rival ${name}`, hosts: ["wanted.test"] }),
      ),
    );
    expect(results.map((result) => result.reason?.code).sort()).toEqual([
      ...Array(3).fill("HOST_TAKEN"),
      undefined,
    ]);
    expect(await db().site.count({ where: { slug: { startsWith: "rival" } } })).toBe(1);
  });

  it("cannot be the hub's, nor be taken from another site", async () => {
    const [site, other] = [await (await addSite(hub)).record(), await addSite(hub)];
    await expect(addHost(COMMAND_LINE, site, "id.example.test")).rejects.toThrow("HOST_TAKEN");
    await expect(addHost(COMMAND_LINE, site, other.mapped)).rejects.toThrow("HOST_TAKEN");
    await expect(removeHost(COMMAND_LINE, site, other.mapped)).rejects.toThrow("NOT_FOUND");
  });

  it("remains when all of a site's are removed at once", async () => {
    const site = await (await addSite(hub)).record();
    await Promise.allSettled(site.hosts.map((host) => removeHost(COMMAND_LINE, site, host)));
    expect(await db().siteHost.count({ where: { siteId: site.id } })).toBe(1);
  });
});

describe("a site", () => {
  it.each(["hub", "current", "00000000-0000-7000-8000-000000000001"])(
    "cannot have the slug %s",
    async (slug) => {
      await expect(createSite(COMMAND_LINE, { name: "Name", slug, hosts: ["slug.test"] })).rejects.toThrow(
        "SLUG_TAKEN",
      );
    },
  );

  it("takes its slug from its host when its name has no Latin letters", async () => {
    expect((await createSite(COMMAND_LINE, { name: "音楽", hosts: ["music.test"] })).slug).toBe("music-test");
  });

  it("leaves nothing to a new site of the same slug and host", async () => {
    const site = await addSite(hub, "members-only");
    const admin = await site.member("admin");
    await deleteSite(COMMAND_LINE, await site.record());
    await settled(
      createSite(COMMAND_LINE, { name: site.slug, hosts: [site.sibling], policy: "members-only" }),
    );
    expect(await site.membershipOf(admin)).toBeNull();
    expect((await site.api("GET /")).error).toBe("INVALID_SITE_KEY");
  });

  it("cannot be closed or deleted if it is the hub's", async () => {
    const own = (await currentSites()).require("hub");
    await expect(updateSite(fullAuthority(own, COMMAND_LINE), { policy: "members-only" })).rejects.toThrow(
      "BUILT_IN",
    );
    await expect(deleteSite(COMMAND_LINE, own)).rejects.toThrow("BUILT_IN");
  });
});
