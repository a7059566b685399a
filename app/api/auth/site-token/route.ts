import { siteTokenBody } from "@/lib/flows/api/sign-in-bodies";
import { FoyerError } from "@/lib/platform/http/errors";
import { parseInput, readJson } from "@/lib/platform/http/input";
import { HUB_SITE_ID, sites } from "@/lib/domain/network/directory";
import { route } from "@/lib/flows/routes/route";
import { requireBearerSession } from "@/lib/domain/sessions/check";
import { issueSiteToken } from "@/lib/domain/sessions/tokens";

export const POST = route(async ({ request, browser }) => {
  const input = parseInput(siteTokenBody, await readJson(request));
  const session = await requireBearerSession(browser, request.headers.get("authorization"), "site-tokens");
  const site = sites().find(input.site);
  if (!site) throw new FoyerError("SITE_NOT_FOUND", { field: "site", reason: "Register the site first." });
  if (site.id === HUB_SITE_ID)
    throw new FoyerError("FORBIDDEN", { field: "site", reason: "The hub takes the access token itself." });
  return Response.json(await issueSiteToken(session.id, site.id));
});
