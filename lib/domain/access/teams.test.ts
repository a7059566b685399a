import { describe, expect, it } from "vitest";
import { useHub } from "@/test/hub";
import { addSite } from "@/test/site-api";

const hub = useHub();

async function siteWithTeams() {
  const site = await addSite(hub, "members-only");
  for (const team of ["band", "choir"]) await site.api(`PUT /teams/${team}`, { name: `The ${team}` });
  const leader = await site.member("subscriber");
  await site.api(`PUT /teams/band/members/${leader.id}`, { role: "admin" });
  return { site, leader };
}

describe("teams", () => {
  it("gives a team's admin the run of that team, and nothing more on the site", async () => {
    const { site, leader } = await siteWithTeams();
    const drummer = await site.member("subscriber");
    expect((await leader.api(`PUT /teams/band/members/${drummer.id}`, { role: "editor" })).status).toBe(200);
    expect(await site.membershipOf(drummer)).toMatchObject({
      role: "subscriber",
      capabilities: ["read"],
      teams: [{ team: "band", role: "editor", capabilities: expect.arrayContaining(["publish_posts"]) }],
    });

    for (const route of [`PUT /teams/choir/members/${leader.id}`, `PUT /members/${drummer.id}`])
      expect((await leader.api(route, { role: "subscriber" })).error).toBe("FORBIDDEN");
    expect((await drummer.api(`DELETE /teams/band/members/${leader.id}`)).error).toBe("FORBIDDEN");
    expect((await leader.api(`DELETE /teams/band/members/${drummer.id}`)).status).toBe(204);
    expect((await site.membershipOf(drummer)).teams).toEqual([]);
  });

  it("shows people their own teams only", async () => {
    const { site, leader } = await siteWithTeams();
    expect((await leader.api("GET /teams")).json.teams).toEqual([{ slug: "band", name: "The band" }]);
    expect((await leader.api("GET /teams/band")).json.members).toMatchObject([{ user: { id: leader.id } }]);
    expect((await leader.api("GET /teams/choir")).error).toBe("FORBIDDEN");
    expect((await site.api("GET /teams")).json.teams).toHaveLength(2);
  });

  it("admits an outsider through a team only for someone who could admit them to the site", async () => {
    const { site, leader } = await siteWithTeams();
    const outsider = await hub.signedIn();
    const seat = `PUT /teams/band/members/${outsider.user.id}`;
    const clerk = await site.member("clerk", ["manage_members", "manage_teams"]);
    expect((await leader.api(seat, { role: "author" })).error).toBe("MEMBER_NOT_FOUND");
    expect((await clerk.api(seat, { role: "clerk" })).error).toBe("EXCEEDS_OWN_CAPABILITIES");
    expect(await site.membershipOf(outsider)).toBeNull();

    await site.api(seat, { role: "author" });
    expect(await site.membershipOf(outsider)).toMatchObject({
      role: "subscriber",
      teams: [{ role: "author" }],
    });
  });

  it("takes away the seats of someone who is removed from the site", async () => {
    const { site, leader } = await siteWithTeams();
    await site.api(`DELETE /members/${leader.id}`);
    expect((await site.api("GET /teams/band")).json.members).toEqual([]);
  });

  it("keeps a role that only a seat in a team holds", async () => {
    const { site, leader } = await siteWithTeams();
    await site.api("PUT /roles/roadie", { capabilities: ["lift"] });
    await site.api(`PUT /teams/choir/members/${leader.id}`, { role: "roadie" });
    expect((await site.api("DELETE /roles/roadie")).error).toBe("ROLE_IN_USE");
  });

  it("keeps two sites' teams of one name apart", async () => {
    const [here, there] = [await siteWithTeams(), await siteWithTeams()];
    await here.site.api("DELETE /teams/band");
    expect((await there.site.api("GET /teams/band")).json.members).toMatchObject([
      { user: { id: there.leader.id } },
    ]);
  });
});
