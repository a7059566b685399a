import type { RequestListener } from "node:http";
import express, { type Request, type Response } from "express";
import { publicUrl } from "foyer-site";
import { fromNode, getSession, requireUser } from "foyer-site/node";
import type { ReactElement } from "react";
import { renderToStaticMarkup } from "react-dom/server";
import { responseHeaders } from "./headers";
import { MembersPage, PlainPage, PublicPage } from "./pages";
import { describeSite, type Site } from "./site";

export interface SampleSitesOptions {
  hubOrigin: string;
  hubInternalUrl: string;
}

/** One app that plays every sample site. The host name decides which. */
export function createSampleSites(options: SampleSitesOptions): RequestListener {
  const hub = new URL(options.hubOrigin);
  const headers = responseHeaders(hub);

  function sendPage(request: Request, response: Response, render: (site: Site) => ReactElement): void {
    const url = publicUrl(fromNode(request), options);
    if (url) response.send(`<!doctype html>${renderToStaticMarkup(render(describeSite(url, hub)))}`);
    else response.status(400).type("text").send("The Host header is not a host name.");
  }

  const app = express();
  app.disable("x-powered-by");
  app.set("trust proxy", "loopback");
  app.use((_request, response, next) => {
    response.set(headers);
    next();
  });
  app.get("/plain", (request, response) => sendPage(request, response, (site) => <PlainPage site={site} />));
  app.all("/members", async (request, response) => {
    const result = await getSession(request, options);
    request.foyer = result;
    // The guard would answer 503 too, but in plain text.
    if (result.status === "unavailable") response.status(503);
    else if (!(await requireUser(request, response, options))) return;
    sendPage(request, response, (site) => <MembersPage site={site} result={result} />);
  });
  app.use(async (request, response) => {
    const result = await getSession(request, options);
    sendPage(request, response, (site) => <PublicPage site={site} result={result} />);
  });
  return app;
}
