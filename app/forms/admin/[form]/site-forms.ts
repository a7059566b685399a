import { z } from "zod";
import {
  addHost,
  createSite,
  deleteSite,
  policySchema,
  removeHost,
  rotateKey,
  setSitePowers,
  updateSite,
} from "@/lib/flows/admin/sites";
import type { Browser } from "@/lib/platform/http/client";
import { FoyerError } from "@/lib/platform/http/errors";
import { checkbox, type Fields } from "@/lib/platform/http/input";
import { slugField, typedList } from "@/lib/platform/http/typed";
import { hubUrl, redirectTo } from "@/lib/domain/network/return-to";
import { HOUR_MS } from "@/lib/platform/process/time";
import { adminForm, segment, showOnce } from "@/lib/flows/routes/signed-in-form";

export const onSite = z.object({ site: z.string() });
export const sitePage = ({ site }: Fields): `/${string}` => `/admin/sites/${segment(site)}`;

const withHost = onSite.extend({ host: z.string() });
const hosts = { page: sitePage, section: "hosts", needs: "recent-sign-in" } as const;

function showKey(site: string, key: string, browser: Browser): Promise<Response> {
  return showOnce(browser, "admin/rotate-key", { site, key }, { path: sitePage({ site }), fragment: "key" });
}

export const siteForms = {
  "create-site": adminForm(
    z.object({ name: z.string(), host: z.string(), slug: slugField, policy: policySchema }),
    {
      page: () => "/admin/sites",
      section: "new",
      needs: "recent-sign-in",
      keep: ["name", "host", "slug", "policy"],
    },
    async (admin, { host, ...form }, browser) => {
      const { slug, key } = await createSite(admin.overNetwork(), {
        ...form,
        hosts: typedList(host),
      });
      return showKey(slug, key, browser);
    },
  ),

  "update-site": adminForm(
    onSite.extend({
      name: z.string(),
      policy: policySchema,
      writesNetworkMetadata: checkbox,
      admitsInvitees: checkbox,
    }),
    {
      page: sitePage,
      section: "settings",
      keep: ["name", "policy", "writesNetworkMetadata", "admitsInvitees"],
      needs: "hub-cookie",
    },
    async (admin, { site, name, policy, writesNetworkMetadata = false, admitsInvitees = false }) => {
      const by = admin.overSite(site);
      await updateSite(by, { name, policy });
      const isChanged =
        writesNetworkMetadata !== by.site.writesNetworkMetadata || admitsInvitees !== by.site.admitsInvitees;
      if (admin.isNetworkAdmin && isChanged)
        await setSitePowers(admin.overNetwork(), by.site, { writesNetworkMetadata, admitsInvitees });
    },
  ),

  "add-host": adminForm(withHost, { ...hosts, keep: ["host"] }, (admin, { site, host }) =>
    addHost(admin.overNetwork(), admin.overSite(site).site, host),
  ),
  "remove-host": adminForm(withHost, { ...hosts, done: "removed" }, (admin, { site, host }) =>
    removeHost(admin.overNetwork(), admin.overSite(site).site, host),
  ),

  "rotate-key": adminForm(
    onSite.extend({ graceHours: z.enum(["0", "1", "24"]) }),
    { page: sitePage, section: "key", needs: "recent-sign-in" },
    async (admin, { site, graceHours }, browser) => {
      const by = admin.overSite(site);
      return showKey(by.site.slug, await rotateKey(by, Number(graceHours) * HOUR_MS), browser);
    },
  ),

  "delete-site": adminForm(
    onSite.extend({ confirm: slugField }),
    { page: sitePage, section: "delete", needs: "recent-sign-in", keep: ["confirm"] },
    async (admin, form) => {
      const [by, { site }] = [admin.overNetwork(), admin.overSite(form.site)];
      if (form.confirm !== site.slug) throw new FoyerError("CONFIRMATION_MISMATCH", { field: "confirm" });
      await deleteSite(by, site);
      return redirectTo(hubUrl("/admin/sites", { done: "removed" }));
    },
  ),
};
