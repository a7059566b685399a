import { describe, expect, it } from "vitest";
import { updateSite, rotateKey } from "@/lib/flows/admin/sites";
import { deactivateUser } from "@/lib/flows/admin/users";
import { checkSession } from "@/lib/domain/sessions/check";
import type { Client } from "@/test/client";
import { useHub } from "@/test/hub";
import { addSite } from "@/test/site-api";
import { COMMAND_LINE, personalAuthority } from "./authority";
import { setMember } from "./members";
import { setTeamMember } from "./teams";

const hub = useHub();
const MANAGER = ["read", "manage_members", "manage_roles", "manage_teams"];
const EXCEEDS = "EXCEEDS_OWN_CAPABILITIES";

async function authorityOf(browser: Client, site: Awaited<ReturnType<typeof addSite>>) {
  const session = await checkSession(
    { cookie: browser.cookieHeader, address: () => browser.address },
    "own-site",
  );
  return personalAuthority(await site.record(), session!, browser.address);
}

describe("nobody grants more than they hold", () => {
  it("holds a manager to their own capabilities by every route", async () => {
    const site = await addSite(hub);
    const manager = await site.member("manager", MANAGER);
    const [reader, editor] = [await site.member("subscriber"), await site.member("editor")];
    await site.api("PUT /roles/strong", { capabilities: ["refund"] });
    await site.api("PUT /teams/band", { name: "Band" });
    await site.api(`PUT /teams/band/members/${reader.id}`, { role: "editor" });
    const state = () =>
      Promise.all(
        ["members", "roles", "teams/band"].map(async (path) => (await site.api(`GET /${path}`)).json),
      );
    const before = await state();

    const tries: [string, unknown?][] = [
      [`PUT /members/${manager.id}`, { role: "admin" }],
      [`PUT /members/${reader.id}`, { role: "editor" }],
      [`PUT /members/${reader.id}`, { role: "strong" }],
      [`PUT /members/${editor.id}`, { role: "subscriber" }],
      [`DELETE /members/${editor.id}`],
      [`DELETE /members/${reader.id}`],
      ["PUT /roles/manager", { capabilities: [...MANAGER, "publish_posts"] }],
      ["PUT /roles/new", { capabilities: ["not_invented_yet"] }],
      ["PUT /roles/strong", { capabilities: ["read"] }],
      ["DELETE /roles/strong"],
      [`PUT /teams/band/members/${manager.id}`, { role: "admin" }],
      [`PUT /teams/band/members/${reader.id}`, { role: "subscriber" }],
      [`DELETE /teams/band/members/${reader.id}`],
      ["DELETE /teams/band"],
    ];
    for (const [route, body] of tries) expect((await manager.api(route, body)).error, route).toBe(EXCEEDS);
    expect(await state()).toEqual(before);

    expect((await manager.api("PUT /roles/greeter", { capabilities: ["read"] })).status).toBe(200);
    expect((await manager.api(`PUT /members/${reader.id}`, { role: "manager" })).status).toBe(200);
  });

  it("does not take all of today's capabilities for being an admin", async () => {
    const site = await addSite(hub);
    const [admin] = (await site.api("GET /roles")).json.roles;
    const deputy = await site.member("deputy", admin.capabilities);
    expect((await deputy.api(`PUT /members/${deputy.id}`, { role: "admin" })).error).toBe(EXCEEDS);
    await expect(rotateKey(await authorityOf(deputy, site), 0)).rejects.toThrow("FORBIDDEN");
  });

  it.each(["manage_network", "manage_sites"])("lets no role contain %s", async (capability) => {
    expect((await (await addSite(hub)).api("PUT /roles/root", { capabilities: [capability] })).error).toBe(
      EXCEEDS,
    );
  });

  it("lets an editor manage nothing", async () => {
    const site = await addSite(hub);
    const [editor, { id }] = [await site.member("editor"), await site.member("subscriber")];
    await site.api("PUT /teams/band", { name: "Band" });
    const routes = [
      ...[
        "GET /members",
        `GET /members/${id}`,
        `PUT /members/${id}`,
        `DELETE /members/${id}`,
        `GET /members/${id}/metadata`,
      ],
      ...[
        "PUT /roles/crew",
        "DELETE /roles/crew",
        "GET /teams/band",
        "PUT /teams/band",
        "DELETE /teams/band",
      ],
      ...[`PUT /teams/band/members/${id}`, `DELETE /teams/band/members/${id}`, "POST /key"],
    ];
    for (const route of routes) {
      const body = /^P/.test(route) ? { role: "subscriber", name: "Mine", capabilities: [] } : undefined;
      expect((await editor.api(route, body)).error, route).toBe("FORBIDDEN");
    }
    expect((await editor.api(`PATCH /members/${editor.id}/metadata`, { site: { paid: true } })).error).toBe(
      "FORBIDDEN",
    );
    await expect(updateSite(await authorityOf(editor, site), { policy: "open" })).rejects.toThrow(
      "FORBIDDEN",
    );
  });
});

describe("an authority that was taken away while its request was under way", () => {
  it("cannot give itself back", async () => {
    const site = await addSite(hub);
    const admin = await site.member("admin");
    const earlier = await authorityOf(admin, site);
    await site.api(`PUT /members/${admin.id}`, { role: "author" });
    await expect(setMember(earlier, admin.id, "admin")).rejects.toThrow("FORBIDDEN");
  });

  it("is refused after its role was narrowed, its seat removed or its account deactivated", async () => {
    const site = await addSite(hub);
    const [manager, leader, admin] = [
      await site.member("manager", MANAGER),
      await site.member("author"),
      await site.member("admin"),
    ];
    await site.api("PUT /teams/band", { name: "Band" });
    await site.api(`PUT /teams/band/members/${leader.id}`, { role: "admin" });
    const earlier = await Promise.all([manager, leader, admin].map((person) => authorityOf(person, site)));

    await site.api("PUT /roles/manager", { capabilities: ["read"] });
    await site.api(`DELETE /teams/band/members/${leader.id}`);
    await deactivateUser(COMMAND_LINE, admin.id);
    for (const by of earlier)
      await expect(setTeamMember(by, "band", leader.id, "subscriber")).rejects.toThrow("FORBIDDEN");
  });

  it("leaves one of two admins who demote each other at once", async () => {
    const site = await addSite(hub);
    const [one, other] = [await site.member("admin"), await site.member("admin")];
    const [byOne, byOther] = [await authorityOf(one, site), await authorityOf(other, site)];
    await Promise.allSettled([setMember(byOne, other.id, "author"), setMember(byOther, one.id, "author")]);
    expect((await site.api("GET /members")).json.members.map(({ role }) => role).sort()).toEqual([
      "admin",
      "author",
    ]);
  });
});
