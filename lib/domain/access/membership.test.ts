import { describe, expect, it } from "vitest";
import { setNetworkAdmin, createUser } from "@/lib/flows/admin/users";
import { db } from "@/lib/platform/db/client";
import { useHub } from "@/test/hub";
import { uniqueEmail } from "@/test/simulated";
import { addSite, pageApi, settled } from "@/test/site-api";
import { COMMAND_LINE } from "./authority";

const hub = useHub();

describe("joining", () => {
  it("makes a new user a member of the hub's site, and of no other", async () => {
    await addSite(hub);
    const { user } = await hub.signedIn();
    const held = await db().membership.findMany({ where: { userId: user.id }, include: { site: true } });
    expect(held.map(({ site, role }) => [site.slug, role])).toEqual([["hub", "subscriber"]]);
  });

  it("joins an open site at the first visit, once for all its hosts", async () => {
    const [site, browser] = [await addSite(hub), await hub.signedIn()];
    const hosts = [site.sibling, site.mapped, `WWW.${site.mapped}:8443`, site.slug];
    const replies = await Promise.all(hosts.map((host) => browser.get(`/api/session?site=${host}`)));
    for (const { json } of replies)
      expect(json.membership).toEqual({
        site: site.slug,
        role: "subscriber",
        capabilities: ["read"],
        teams: [],
      });
    expect((await site.api("GET /members")).json.members).toHaveLength(1);
  });

  it("joins a self-join site only when asked, and leaves it again", async () => {
    const [site, browser] = [await addSite(hub, "self-join"), await hub.signedIn()];
    const api = await pageApi(browser, site.slug);
    expect(await site.membershipOf(browser)).toBeNull();
    expect((await api("POST /join")).json.membership.role).toBe("subscriber");
    expect((await site.membershipOf(browser)).role).toBe("subscriber");
    expect((await api("POST /leave")).status).toBe(204);
    expect(await site.membershipOf(browser)).toBeNull();
  });

  it("lets nobody join a members-only site, by the API or by the form", async () => {
    const [site, browser] = [await addSite(hub, "members-only"), await hub.signedIn()];
    expect((await (await pageApi(browser, site.slug))("POST /join")).error).toBe("NOT_A_MEMBER");
    expect((await browser.submit("/forms/join", { site: site.slug })).error).toBe("NOT_A_MEMBER");
    expect(await site.membershipOf(browser)).toBeNull();
  });

  it("keeps the role of a member who joins again", async () => {
    const editor = await (await addSite(hub)).member("editor");
    expect((await editor.api("POST /join")).json.membership.role).toBe("editor");
  });

  it("does not let someone shed a restricted role by leaving and coming back", async () => {
    const site = await addSite(hub);
    const suspended = await site.member("suspended", []);
    expect((await suspended.api("POST /leave")).error).toBe("EXCEEDS_OWN_CAPABILITIES");
    expect(await site.membershipOf(suspended)).toMatchObject({ role: "suspended", capabilities: [] });
  });

  it("recognises a person on an unregistered sibling, with no membership", async () => {
    const browser = await hub.signedIn();
    const { json } = await browser.get("/api/session?site=new.example.test");
    expect(json).toMatchObject({ user: browser.user, membership: null });
  });
});

describe("roles", () => {
  it("gives each built-in role all that the one below it has, and more", async () => {
    const { roles } = (await (await addSite(hub)).api("GET /roles")).json;
    expect(roles.map(({ name }) => name)).toEqual(["admin", "editor", "author", "contributor", "subscriber"]);
    for (const [index, lower] of roles.slice(1).entries()) {
      expect(roles[index].capabilities).toEqual(expect.arrayContaining(lower.capabilities));
      expect(roles[index].capabilities.length).toBeGreaterThan(lower.capabilities.length);
    }
  });

  it("keeps roles, and what they are called, to one site", async () => {
    const [here, there] = [await addSite(hub), await addSite(hub)];
    const person = await here.member("promoter", ["sell_tickets"]);
    expect((await there.membershipOf(person)).role).toBe("subscriber");
    expect((await there.api(`PUT /members/${person.id}`, { role: "promoter" })).error).toBe("ROLE_NOT_FOUND");
  });

  it("gives a network admin the network's capabilities on every site, and a site's admin none", async () => {
    const site = await addSite(hub, "members-only");
    const [siteAdmin, browser] = [await site.member("admin"), await hub.signedIn()];
    await settled(setNetworkAdmin(COMMAND_LINE, browser.user.id, true));
    const { capabilities } = await site.membershipOf(siteAdmin);
    expect((await site.membershipOf(browser)).capabilities).toEqual([
      ...capabilities,
      "manage_network",
      "manage_sites",
    ]);
  });

  it("shows each change in the very next check", async () => {
    const site = await addSite(hub, "members-only");
    const person = await site.member("author");
    const member = `/members/${person.id}`;
    const steps: [string, unknown, unknown][] = [
      [`PUT ${member}`, { role: "editor" }, { role: "editor" }],
      ["PUT /roles/crew", { capabilities: ["lift"] }, { role: "editor" }],
      [`PUT ${member}`, { role: "crew" }, { capabilities: ["lift"] }],
      ["PUT /roles/crew", { capabilities: ["drive"] }, { capabilities: ["drive"] }],
      ["PUT /teams/band", { name: "Band" }, { teams: [] }],
      [`PUT /teams/band${member}`, { role: "crew" }, { teams: [{ team: "band", capabilities: ["drive"] }] }],
      [`PUT /teams/band${member}`, { role: "author" }, { teams: [{ role: "author" }] }],
      ["DELETE /teams/band", undefined, { teams: [] }],
      [`DELETE ${member}`, undefined, null],
    ];
    for (const [route, body, membership] of steps) {
      await site.membershipOf(person);
      expect((await site.api(route, body)).error).toBeUndefined();
      expect({ membership: await site.membershipOf(person) }, route).toMatchObject({ membership });
    }
  });

  it.each([
    ["PUT /roles/editor", { capabilities: [] }, "BUILT_IN"],
    ["DELETE /roles/admin", undefined, "BUILT_IN"],
    ["PUT /roles/a,b", { capabilities: [] }, "INVALID_SLUG"],
    ["PUT /roles/crew", { capabilities: ["Two words"] }, "INVALID_REQUEST"],
    ["DELETE /roles/constructor", undefined, "ROLE_NOT_FOUND"],
  ])("refuses %s with %j", async (route, body, error) => {
    expect((await (await addSite(hub)).api(route, body)).error).toBe(error);
  });

  it("never leaves anyone with a role that was deleted while it was being given", async () => {
    const site = await addSite(hub);
    const { id } = await site.member("author");
    for (let round = 0; round < 8; round++) {
      await site.api(`PUT /members/${id}`, { role: "author" });
      await site.api("PUT /roles/crew", { capabilities: [] });
      const replies = await Promise.all([
        site.api(`PUT /members/${id}`, { role: "crew" }),
        site.api("DELETE /roles/crew"),
      ]);
      expect([
        [undefined, "ROLE_IN_USE"],
        ["ROLE_NOT_FOUND", undefined],
      ]).toContainEqual(replies.map(({ error }) => error));
    }
  });
});

describe("members", () => {
  it("finds a user by id, email or username, and pages through them", async () => {
    const site = await addSite(hub);
    const [first, second] = [await hub.signedIn(), await hub.signedIn()];
    const third = await createUser(COMMAND_LINE, { email: uniqueEmail(), username: "grace" });
    for (const name of [first.user.id, encodeURIComponent(second.user.email.toUpperCase()), "Grace"])
      await site.api(`PUT /members/${name}`, { role: "author" });

    const page = (await site.api("GET /members?limit=2")).json;
    const rest = (await site.api(`GET /members?after=${page.next}`)).json;
    expect([...page.members, ...rest.members].map(({ user }) => user.id)).toEqual([
      first.user.id,
      second.user.id,
      third.id,
    ]);
    expect(rest.next).toBeNull();
  });

  it("gives no role to an address that nobody has confirmed", async () => {
    const [site, email] = [await addSite(hub), uniqueEmail()];
    await hub.app().post("/api/auth/password/signup", { email, password: "a long way to walk", terms: true });
    expect((await db().user.findUnique({ where: { email } }))?.status).toBe("pending");
    expect((await site.api(`PUT /members/${email}`, { role: "admin" })).error).toBe("USER_NOT_FOUND");
  });

  it("logs who gave a role", async () => {
    const site = await addSite(hub);
    const [admin, author] = [await site.member("admin"), await site.member("author")];
    await admin.api(`PUT /members/${author.id}`, { role: "editor" });
    const events = await db().auditEvent.findMany({
      where: { userId: author.id, type: "member-set" },
      orderBy: { id: "asc" },
    });
    expect(events).toMatchObject([
      { actor: `key of ${site.slug}`, detail: { role: "author" } },
      { actor: admin.user.email, detail: { role: "editor" } },
    ]);
  });
});
