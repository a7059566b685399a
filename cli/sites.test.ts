import { describe, expect, it } from "vitest";
import { notices } from "@/lib/platform/db/notices";
import { foyerWith } from "@/test/command";
import { useHub } from "@/test/hub";
import { commandsOf } from "@/test/in-process-command";
import { addSite, bearer } from "@/test/site-api";
import { addSitesCommands } from "./sites";

const hub = useHub();
const { json, text } = commandsOf(addSitesCommands);
const sites = (line: string, ...more: string[]) => json("sites", ...line.split(" "), ...more);
const statusWith = async (key: string) => (await hub.app().get("/api/sites/current", bearer(key))).status;

describe("foyer sites, as a process", { timeout: 180_000 }, () => {
  it("reaches a running hub's next check", async () => {
    const site = await addSite(hub);
    const person = await site.member("author");
    expect((await site.membershipOf(person)).role).toBe("author");
    await notices().settle();
    const args = ["sites", "members", "set", site.mapped, person.user.email, "editor"];
    expect(await foyerWith(hub.environment, args).ended).toMatchObject({ code: 0, stderr: "" });
    expect((await site.membershipOf(person)).role).toBe("editor");
  });

  it("reports a failure as JSON when asked to", async () => {
    const { code, stdout } = await foyerWith(hub.environment, ["sites", "show", "nowhere", "--json"]).ended;
    expect([code, JSON.parse(stdout).error.code]).toEqual([1, "SITE_NOT_FOUND"]);
  });
});

describe("foyer sites", () => {
  it("creates a site, and prints its key that once", async () => {
    const printed = await text(
      "sites",
      "add",
      "Link Hub",
      "--host",
      "link.test",
      "--host",
      "https://www.link.test/",
    );
    const [key] = /foyer_sk_\S+/.exec(printed)!;
    expect(await statusWith(key)).toBe(200);
    const shown = await sites("show www.link.test");
    expect(shown).toMatchObject({ slug: "link-hub", policy: "open", hosts: ["link.test", "www.link.test"] });
    expect(JSON.stringify(shown) + (await text("sites", "show", "link-hub"))).not.toContain(key);
    expect(await text("sites", "list")).toMatch(/^link-hub +open +link.test, www.link.test +Link Hub$/m);
  });

  it("changes only what it is told to", async () => {
    await sites("create Club --host club.test --slug the-club --policy members-only");
    expect(await sites("update the-club --network-metadata")).toMatchObject({
      policy: "members-only",
      writesNetworkMetadata: true,
    });
    expect(await sites("update the-club --name Society --policy self-join")).toMatchObject({
      name: "Society",
      policy: "self-join",
      writesNetworkMetadata: true,
    });
    expect((await sites("update the-club --no-network-metadata")).writesNetworkMetadata).toBe(false);
    await expect(sites("update the-club")).rejects.toThrow("INVALID_REQUEST");
    await expect(sites("update the-club --policy closed")).rejects.toThrow("members-only");
    await sites("add-host the-club society.test");
    expect((await sites("remove-host club.test club.test")).hosts).toEqual(["society.test"]);
  });

  it("rotates a key with and without a grace period", async () => {
    const site = await addSite(hub);
    const second = await sites(`rotate-key ${site.slug} --grace 15m`);
    expect(await statusWith(site.key)).toBe(200);
    await expect(sites(`rotate-key ${site.slug} --grace 15`)).rejects.toThrow("INVALID_REQUEST");
    const third = await sites(`rotate-key ${site.slug}`);
    expect(await Promise.all([site, second, third].map(({ key }) => statusWith(key)))).toEqual([
      401, 401, 200,
    ]);
  });

  it("manages members, roles, teams and metadata with the API's own answers", async () => {
    const { slug, api } = await addSite(hub);
    const { id, email } = (await hub.signedIn()).user;
    await sites(`roles set ${slug} crew read lift`);
    await sites(`members set ${slug} ${email} crew`);
    await sites(`teams set ${slug} band`, "The Band");
    await sites(`teams set-member ${slug} band ${email} admin`);
    await sites(`metadata ${slug} ${email} {"seat":7}`);
    const readings = {
      [`roles list ${slug}`]: ["/roles", /^crew +custom +read lift$/m],
      [`members list ${slug}`]: ["/members", / crew +band:admin/],
      [`members show ${slug} ${id}`]: [`/members/${id}`, / crew /],
      [`teams list ${slug}`]: ["/teams", /^band +The Band$/],
      [`teams show ${slug} band`]: ["/teams/band", / admin$/],
      [`metadata ${slug} ${id}`]: [`/members/${id}/metadata`, /"seat": 7/],
    };
    for (const [line, [path, printed]] of Object.entries(readings)) {
      expect(await sites(line)).toEqual((await api(`GET ${path}`)).json);
      expect(await text("sites", ...line.split(" "))).toMatch(printed);
    }

    expect((await sites(`teams remove-member ${slug} band ${id}`)).members).toEqual([]);
    for (const line of [
      `teams delete ${slug} band`,
      `members remove ${slug} ${id}`,
      `roles delete ${slug} crew`,
    ])
      await sites(line);
    expect(await sites(`teams list ${slug}`)).toEqual({ teams: [] });
    expect((await sites(`roles list ${slug}`)).roles).toHaveLength(5);
  });

  it("deletes only with --yes", async () => {
    const { slug, key } = await addSite(hub);
    await expect(sites(`delete ${slug}`)).rejects.toThrow("--yes");
    await sites(`delete ${slug} --yes`);
    expect(await statusWith(key)).toBe(401);
  });
});

it("prints a new site's settings, and its key once, on the last line", async () => {
  const printed = await text("sites", "create", "Printed", "--host", "printed.example.test");
  expect(printed).toContain("FOYER_SITE_ORIGIN=https://printed.example.test\n");
  expect(printed.match(/foyer_sk_.*/g)).toEqual([printed.split("\n").at(-1)!.trim()]);
});
