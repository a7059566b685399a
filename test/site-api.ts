import { randomBytes } from "node:crypto";
import { COMMAND_LINE, fullAuthority } from "@/lib/domain/access/authority";
import { createSite, type Policy } from "@/lib/flows/admin/sites";
import { hashToken, randomToken } from "@/lib/platform/crypto/tokens";
import { notices } from "@/lib/platform/db/notices";
import { currentSites } from "@/lib/domain/network/directory";
import type { Client } from "./client";
import { HUB, type useHub } from "./hub";

type Hub = ReturnType<typeof useHub>;

export const bearer = (token: string) => ({ headers: { authorization: `Bearer ${token}` } });

/** For a change made by calling lib/ directly: a route waits for its notices in the same way. */
export async function settled<Result>(change: Promise<Result>) {
  const result = await change;
  await notices().settle();
  await currentSites();
  return result;
}

/** Calls the site API with a route such as "PUT /members/ada". */
export function siteApi(client: Client, site: string, headers: Record<string, string | undefined>) {
  return (route: string, json?: unknown) => {
    const [method, path] = route.split(" ");
    return client.send(`/api/sites/${site}${path === "/" ? "" : path}`, { method, json, headers });
  };
}

/** The site API as a page on `origin` calls it, with the browser's cookies and a CSRF token. */
export async function pageApi(browser: Client, site: string, origin = HUB) {
  const { csrfToken } = (await browser.get("/api/csrf", { headers: { origin } })).json;
  return siteApi(browser, site, { origin, "x-csrf-token": csrfToken });
}

/** A new site with a sibling host, a mapped host and its www. */
export async function addSite(hub: Hub, policy: Policy = "open") {
  const slug = `site-${randomBytes(4).toString("hex")}`;
  const [sibling, mapped] = [`${slug}.example.test`, `${slug}.test`];
  const hosts = [sibling, mapped, `www.${mapped}`];
  const { key } = await settled(createSite(COMMAND_LINE, { name: slug, hosts, policy }));
  const api = siteApi(hub.app(), slug, bearer(key).headers);
  const record = async () => (await currentSites()).require(slug);

  /** What the site does first, and the hub's answer to it. */
  async function beginHandoff(browser: Client, query: Record<string, string> = {}) {
    const verifier = randomToken();
    const asked = { return_to: `https://${mapped}/`, challenge: hashToken(verifier), ...query };
    const reply = await browser.get(`/auth/handoff?${new URLSearchParams(asked)}`);
    return { reply, verifier, code: reply.location?.searchParams.get("code") };
  }
  const redeem = ({ code, verifier }: { code?: string | null; verifier: string }) =>
    hub.app().post("/api/handoff", { code, verifier }, bearer(key));

  return {
    slug,
    sibling,
    mapped,
    key,
    api,
    record,
    beginHandoff,
    redeem,
    authority: async () => fullAuthority(await record(), COMMAND_LINE),
    tokenFor: async (browser: Client): Promise<string> =>
      (await redeem(await beginHandoff(browser))).json.token,
    membershipOf: async (browser: Client) =>
      (await browser.get(`/api/session?site=${sibling}`)).json.membership,
    /** A new person with a role here. Given capabilities, the role is defined first. */
    async member(role: string, capabilities?: string[]) {
      const browser = await hub.signedIn();
      if (capabilities) await api(`PUT /roles/${role}`, { capabilities });
      const reply = await api(`PUT /members/${browser.user.id}`, { role });
      if (reply.status !== 200) throw new Error(reply.text);
      return Object.assign(browser, { id: browser.user.id as string, api: await pageApi(browser, slug) });
    },
  };
}
