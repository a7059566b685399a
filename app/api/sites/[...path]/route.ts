import { identifyCaller } from "@/lib/flows/api/site-caller";
import { SITE_ENDPOINTS, type PathParams } from "@/lib/flows/api/site-endpoints";
import { FoyerError } from "@/lib/platform/http/errors";
import { readJson, readQuery } from "@/lib/platform/http/input";
import { noContent, withCors } from "@/lib/flows/routes/json-route";
import { route } from "@/lib/flows/routes/route";

export { answerPreflight as OPTIONS } from "@/lib/domain/network/cors";

const ROUTES = SITE_ENDPOINTS.map((endpoint) => ({
  endpoint,
  pattern: new RegExp(`^${endpoint.path.replace(/\{(\w+)\}/g, "(?<$1>[^/]+)")}$`),
}));

const handle = withCors(
  route(async ({ request, browser }) => {
    const { pathname } = new URL(request.url);
    const candidates = ROUTES.filter(({ pattern }) => pattern.test(pathname));
    const match = candidates.find(({ endpoint }) => endpoint.method === request.method);
    if (!match) throw new FoyerError(candidates.length > 0 ? "METHOD_NOT_ALLOWED" : "NOT_FOUND");

    const segments = Object.entries(match.pattern.exec(pathname)?.groups ?? {});
    const params = Object.fromEntries(
      segments.map(([name, value]) => [name, decodeURIComponent(value)]),
    ) as PathParams & { site: string };
    const { endpoint } = match;
    // The body comes first: a caller could hold it back until after their key or session has been revoked.
    const input = endpoint.body ? await readJson(request) : readQuery(request);
    const answer = await endpoint.run(await identifyCaller(request, browser, params.site), params, input);
    return endpoint.answer ? Response.json(answer) : noContent();
  }),
);

export { handle as DELETE, handle as GET, handle as PATCH, handle as POST, handle as PUT };
