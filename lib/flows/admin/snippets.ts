import { config } from "@/lib/platform/config/config";
import type { Site } from "@/lib/domain/network/directory";
import { kindOfHost } from "@/lib/domain/network/hosts";

export interface Snippet {
  title: string;
  code: string;
}

const hasMappedHost = ({ hosts }: Site): boolean => hosts.some((host) => kindOfHost(host) === "mapped");

/** The `.env` of a site's server. */
export function siteSettings(site: Site, key: string): string {
  const { origin, protocol, port } = config().FOYER_ORIGIN;
  const [host, ...otherHosts] = site.hosts;
  // With this the kit does not read Host at all. For a site with several hosts, its key is what limits Host.
  const siteOrigin = [
    ...(port ? ["# Add the site's port, if its address has one."] : []),
    `FOYER_SITE_ORIGIN=${protocol}//${host}`,
  ];
  return [
    `FOYER_ORIGIN=${origin}`,
    ...(host && otherHosts.length === 0 ? siteOrigin : []),
    `FOYER_SITE_KEY=${key}`,
    ...(hasMappedHost(site) ? ["FOYER_MAPPED=true"] : []),
  ].join("\n");
}

/** What a site's developer pastes, with this network's names filled in. */
export function snippetsFor(site: Site, key = "THE_SITE_KEY"): Snippet[] {
  const hub = config().FOYER_ORIGIN.origin;
  const isMapped = hasMappedHost(site);
  const express = [
    "// foyer-site is Foyer's own kit: see docs/adding-a-site.md",
    `import { ${isMapped ? "foyerRoutes, " : ""}requireSignIn, signedInUser } from "foyer-site/node";`,
    "",
    ...(isMapped ? ["app.use(foyerRoutes());"] : []),
    'app.get("/members", requireSignIn(), (request, response) => {',
    "  response.json(signedInUser(request));",
    "});",
  ];
  const html = `<div data-foyer-sign-in></div>\n<script src="${hub}/foyer.js" crossorigin defer></script>`;
  return [
    { title: ".env", code: siteSettings(site, key) },
    { title: "Express", code: express.join("\n") },
    ...(isMapped ? [] : [{ title: "HTML", code: html }]),
  ];
}
