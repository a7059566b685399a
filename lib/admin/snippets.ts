import { config } from "@/lib/config/config";
import type { Site } from "@/lib/network/directory";
import { kindOfHost } from "@/lib/network/hosts";

export interface Snippet {
  title: string;
  code: string;
}

/** What a site's developer pastes, with this network's names filled in. */
export function snippetsFor(site: Site, key = "THE_SITE_KEY"): Snippet[] {
  const hub = config().FOYER_ORIGIN.origin;
  const isMapped = site.hosts.some((host) => kindOfHost(host) === "mapped");
  const settings = [
    `FOYER_ORIGIN=${hub}`,
    `FOYER_SITE_KEY=${key}`,
    ...(isMapped ? ["FOYER_MAPPED=true"] : []),
  ];
  const express = [
    "// foyer-site is Foyer's own kit: see docs/adding-a-site.md",
    `import { ${isMapped ? "foyerRoutes, " : ""}requireSignIn, signedInUser } from "foyer-site/node";`,
    "",
    ...(isMapped ? ["app.use(foyerRoutes());"] : []),
    'app.get("/members", requireSignIn(), (request, response) => {',
    "  response.json(signedInUser(request));",
    "});",
  ];
  const html = `<div data-foyer-sign-in></div>\n<script src="${hub}/foyer.js" defer></script>`;
  return [
    { title: ".env", code: settings.join("\n") },
    { title: "Express", code: express.join("\n") },
    ...(isMapped ? [] : [{ title: "HTML", code: html }]),
  ];
}
