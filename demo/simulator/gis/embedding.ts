import type { Request, RequestHandler } from "express";
import { queryFields, requestUrl } from "../oauth";
import type { SimulatorOptions } from "../options";
import { sendHtml } from "../views/html";
import { htmlDocument } from "../views/layout";
import { scriptElement } from "../views/script";

function logRefusal(reason: string): void {
  console.error(`[GSI_LOGGER]: ${reason}`);
}

/** Google goes by the Referer, so a page that withholds it looks unregistered. */
function refererConfirms(request: Request, origin: string, simulatorOrigin: string): boolean {
  // One Tap's own form: the frame was admitted when it loaded.
  if (request.method === "POST") return true;
  const referer = request.get("referer");
  if (referer !== undefined) return referer.startsWith(`${origin}/`);
  // Browsers send none from https to http, a case that cannot arise with the real Google.
  return origin.startsWith("https:") && simulatorOrigin.startsWith("http:");
}

/** Lets only a registered origin embed a frame. Others get a blank 403 and a line in the console. */
export function admitFrame({ google, origin: simulatorOrigin }: SimulatorOptions): RequestHandler {
  return (request, response, next) => {
    const { client_id: clientId, origin = "" } = queryFields(requestUrl(request));
    const isKnownClient = clientId === google.clientId;
    if (
      isKnownClient &&
      google.origins.includes(origin) &&
      refererConfirms(request, origin, simulatorOrigin)
    ) {
      response.set("Content-Security-Policy", `frame-ancestors ${origin}`);
      return next();
    }
    const reason = isKnownClient
      ? "The given origin is not allowed for the given client ID."
      : "The given client ID is not found.";
    sendHtml(
      response.status(403),
      htmlDocument({ title: "Forbidden", body: scriptElement(logRefusal, reason) }),
    );
  };
}
