import express from "express";
import { beforeAll, describe, expect, it } from "vitest";
import { serve } from "@/site-kit/test/fake-hub";
import { Client } from "@/test/client";
import { bearer, whoIs } from "@/test/flows";
import { HUB } from "@/test/hub";
import { loadKit, RELEASES } from "./release";
import { useUpgradedHub } from "./upgraded-hub";

const NAVIGATION = { accept: "text/html", "sec-fetch-mode": "navigate", "sec-fetch-dest": "document" };

describe.each(RELEASES)("the kit of release %s, before today's hub", (release) => {
  const { hub, held, scratch, browserWith } = useUpgradedHub(release);
  const { member, sites } = held;
  let kit: Awaited<ReturnType<typeof loadKit>>;
  beforeAll(async () => void (kit = await loadKit(release, scratch.folder)));

  const optionsWith = (siteKey: string, mapped = false) => ({
    hubOrigin: HUB,
    hubInternalUrl: `http://127.0.0.1:${hub.port}`,
    timeoutMs: 30_000,
    siteKey,
    mapped,
  });

  /** A browser at an Express site that is written as the release's guide says. */
  async function visitorOf(origin: string, options: ReturnType<typeof optionsWith>) {
    const { foyerRoutes, silentCheck, loadSession, requireCapability } = kit.node;
    const show: express.RequestHandler = (request, response) => void response.json(request.foyer);
    const app = express()
      .use(foyerRoutes(options))
      .get("/", silentCheck(options), loadSession(options), show)
      .get("/needs/:capability", (request, response, next) =>
        requireCapability(request.params.capability, options)(request, response, next),
      )
      .use(show);
    return Object.assign(new Client(await serve(app), origin), { headers: NAVIGATION });
  }

  async function follow(path: string, atSite: Client, atHub: Client) {
    let reply = await atSite.get(path);
    for (let hops = 0; reply.location && hops < 10; hops++)
      reply = await (reply.location.origin === HUB ? atHub : atSite).get(reply.location);
    return reply;
  }

  it("guards a sibling's pages by cookie and by an app's token", async () => {
    const visitor = await visitorOf("https://studio.example.test", optionsWith(sites.studio.key));
    expect((await visitor.get("/needs/read")).location?.href).toContain(`${HUB}/login?return_to=`);
    expect((await visitor.get("/needs/read", bearer(held.app.accessToken))).json.user.id).toBe(held.app.id);
    visitor.cookies = browserWith(member.cookies).cookies;
    expect((await visitor.get("/needs/book_shows")).json.membership).toEqual(held.answers.session.membership);
    expect((await visitor.get("/needs/manage_members")).status).toBe(403);
  });

  it("keeps a mapped site's visitor signed in", async () => {
    const visitor = await visitorOf("https://links.test", optionsWith(sites.links.key, true));
    visitor.cookies.set("__Host-foyer-site", member.siteToken);
    expect((await visitor.get("/needs/read")).json.user.id).toBe(member.id);
  });

  it("hands a new session over to a mapped site, passes its calls on, and signs out of the network", async () => {
    const visitor = await visitorOf("https://www.links.test", optionsWith(sites.links.key, true));
    expect((await follow("/", visitor, hub.browser())).json).toEqual({ status: "signed-out" });

    const atHub = Object.assign(await hub.signedIn(), { headers: NAVIGATION });
    expect((await follow("/needs/read", visitor, atHub)).json.user.id).toBe(atHub.user.id);
    expect((await visitor.get("/auth/foyer/api/sites/current/me")).json.membership.site).toBe("links");
    expect((await visitor.submit("/auth/foyer/logout")).location?.href).toBe("https://www.links.test/");
    expect(await whoIs(atHub)).toBeUndefined();
  });

  it("manages members, roles, teams, metadata and the key through the site API", async () => {
    const api = kit.web.siteApi(optionsWith(sites.studio.key));
    const { id, email } = (await hub.signedIn()).user;
    await api.defineRole("roadie", ["read", "carry"]);
    expect(await api.setMember(email, "roadie")).toMatchObject({ user: { id }, role: "roadie" });
    await api.saveTeam("crew", "Crew");
    expect((await api.setTeamMember("crew", id, "author")).members).toMatchObject([{ user: { id } }]);
    expect((await api.changeMetadata(id, { site: { van: 2 } })).site).toEqual({ van: 2 });
    await api.removeMember(id);
    await expect(api.member(id)).rejects.toMatchObject({ name: "FoyerApiError", status: 404 });
    const { key } = await api.rotateKey(600);
    expect((await kit.web.siteApi(optionsWith(key)).site()).slug).toBe("studio");
  });
});
