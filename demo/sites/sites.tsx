import type { RequestListener } from "node:http";
import express, { type RequestHandler, type Router } from "express";
import { publicUrl, type FoyerOptions, type SessionResult } from "foyer-site";
import {
  foyerRoutes,
  fromNode,
  getSession,
  requireCapability,
  requireSignIn,
  silentCheck,
} from "foyer-site/node";
import type { ComponentType } from "react";
import { renderToStaticMarkup } from "react-dom/server";
import { responseHeaders } from "./headers";
import { EditPage, MembersPage, PlainPage, PublicPage } from "./pages";
import { describeSite, parentDomain, type Site } from "./site";

export interface SampleSitesOptions {
  hubOrigin: string;
  hubInternalUrl: string;
  /** The mapped site's. */
  siteKey: string;
}

/** One site. A sibling and a mapped site differ only in their options. */
function createSite(options: FoyerOptions): Router {
  function show(Page: ComponentType<{ site: Site; result: SessionResult }>): RequestHandler {
    return async (request, response) => {
      const site = response.locals.site as Site;
      const result = request.foyer ?? (await getSession(request, options));
      response.send(`<!doctype html>${renderToStaticMarkup(<Page site={site} result={result} />)}`);
    };
  }

  return express
    .Router()
    .use(foyerRoutes(options))
    .all("/members", requireSignIn(options), show(MembersPage))
    .all("/edit", requireCapability("edit_posts", options), show(EditPage))
    .use(silentCheck(options))
    .get("/plain", show(PlainPage))
    .use(show(PublicPage));
}

/** One app that plays every sample site. The host name decides which. */
export function createSampleSites(options: SampleSitesOptions): RequestListener {
  const hub = new URL(options.hubOrigin);
  const headers = responseHeaders(hub);
  // The siblings are many sites, so they name their hosts. The mapped site is one, and its key says which.
  const parent = parentDomain(hub);
  const sibling = createSite({ ...options, mapped: false, siteHosts: [parent, `*.${parent}`] });
  const mapped = createSite({ ...options, mapped: true, siteHosts: [] });

  return express()
    .disable("x-powered-by")
    .set("trust proxy", "loopback")
    .use((request, response, next) => {
      response.set(headers);
      const url = publicUrl(fromNode(request), options);
      if (!url) return void response.status(400).type("text").send("The Host header is not a host name.");
      const site = describeSite(url, hub);
      response.locals.site = site;
      (site.mapped ? mapped : sibling)(request, response, next);
    });
}
