import { describe, expect, it } from "vitest";
import { setSitePowers } from "@/lib/flows/admin/sites";
import { useHub } from "@/test/hub";
import { addSite, pageApi, settled } from "@/test/site-api";
import { COMMAND_LINE } from "./authority";

const hub = useHub();

async function memberOfNewSite() {
  const site = await addSite(hub);
  const person = await site.member("subscriber");
  const path = `/members/${person.id}/metadata`;
  return { site, person, path, patch: (changes: object) => site.api(`PATCH ${path}`, changes) };
}

describe("metadata", () => {
  it("shares the network's with each site that the user belongs to, and keeps a site's to itself", async () => {
    const { site, person, path, patch } = await memberOfNewSite();
    const other = await addSite(hub, "self-join");
    await settled(setSitePowers(COMMAND_LINE, await site.record(), { writesNetworkMetadata: true }));
    await patch({ network: { plan: "pro" }, site: { seat: 7 } });
    expect((await person.api("GET /me")).json.metadata).toEqual({
      network: { plan: "pro" },
      site: { seat: 7 },
    });

    const onOther = await pageApi(person, other.slug);
    expect((await other.api(`GET ${path}`)).error).toBe("MEMBER_NOT_FOUND");
    expect((await onOther("GET /me")).json).toEqual({ membership: null, metadata: null });
    await onOther("POST /join");
    expect((await other.api(`GET ${path}`)).json).toEqual({ network: { plan: "pro" }, site: {} });
  });

  it("lets a site write the network's only once it has been allowed to", async () => {
    const { site, path, patch } = await memberOfNewSite();
    expect((await patch({ network: { plan: "pro" }, site: { seat: 7 } })).error).toBe("FORBIDDEN");
    expect((await site.api(`GET ${path}`)).json).toEqual({ network: {}, site: {} });
  });

  it("replaces the keys that are named, and removes those set to null", async () => {
    const { patch } = await memberOfNewSite();
    await patch({ site: { kept: 1, replaced: { a: 1 }, removed: true } });
    expect((await patch({ site: { replaced: { b: null }, removed: null } })).json.site).toEqual({
      kept: 1,
      replaced: { b: null },
    });
  });

  it("stores as they are the keys that mean something to JavaScript or to Prisma", async () => {
    const { patch } = await memberOfNewSite();
    const values = {
      $type: "DateTime",
      value: "'; --",
      set: { $type: "Json", value: "1" },
      toJSON: 1,
      constructor: "密",
    };
    expect((await patch({ site: values })).json.site).toEqual(values);
  });

  it("loses none of several simultaneous changes", async () => {
    const { patch } = await memberOfNewSite();
    await Promise.all(Array.from({ length: 8 }, (_, index) => patch({ site: { [`key${index}`]: index } })));
    expect(Object.keys((await patch({})).json.site)).toHaveLength(8);
  });

  it("counts the limit of 16 KiB on the whole, in bytes", async () => {
    const { patch } = await memberOfNewSite();
    expect((await patch({ site: { first: "é".repeat(5000) } })).status).toBe(200);
    expect(await patch({ site: { second: "é".repeat(5000) } })).toMatchObject({
      status: 413,
      error: "METADATA_TOO_LARGE",
    });
  });
});
