import { z } from "zod";
import { config } from "@/lib/platform/config/config";
import { seal, unseal } from "@/lib/platform/crypto/seal";
import { readQuery } from "@/lib/platform/http/input";
import { requestOrigin } from "@/lib/domain/network/request-origin";
import { hubUrl, requestedReturnTo } from "@/lib/domain/network/return-to";
import { route, type Exchange } from "./route";

// Where a proxy adds `form-action 'self'` to the hub's pages, the browser sends a form and then refuses to follow its
// answer to a site or a provider. The page notices, and comes here to be sent there by an ordinary redirect.

const ONWARD_COOKIE = "__Host-foyer-onward";
const LIFETIME_SECONDS = 10;
// With its Location and the session's cookies, the answer must fit nginx's 4 KiB for headers.
const MAX_URL_LENGTH = 700;

export async function noteOnward({ request, browser }: Exchange, response: Response): Promise<void> {
  const location = response.headers.get("location");
  const hub = config().FOYER_ORIGIN;
  const isOwnForm =
    request.headers.get("sec-fetch-mode") === "navigate" && requestOrigin(request) === hub.origin;
  if (!isOwnForm || !location || location.startsWith(hub.href) || location.length > MAX_URL_LENGTH) return;
  browser.cookies.set(ONWARD_COOKIE, await seal("form-cookie", location, LIFETIME_SECONDS), {
    maxAge: LIFETIME_SECONDS,
  });
}

/** With no note, the form's page is opened again, and itself sends on someone who has nothing left to do there. */
export const goOnward = route(async ({ request, browser: { cookies } }) => {
  const noted = await unseal("form-cookie", cookies.get(ONWARD_COOKIE) ?? "", z.url());
  cookies.clear(ONWARD_COOKIE);
  const location = noted ?? requestedReturnTo(readQuery(request)) ?? hubUrl("/");
  return new Response(null, { status: 302, headers: { location } });
});
