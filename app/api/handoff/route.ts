import { handoffBody } from "@/lib/api/sign-in-bodies";
import { parseInput, readJson } from "@/lib/http/input";
import { redeemHandoff } from "@/lib/network/handoff";
import { requireSiteKey } from "@/lib/network/site-keys";
import { route } from "@/lib/routes/route";

export const POST = route(async ({ request }) => {
  const site = await requireSiteKey(request.headers.get("authorization"));
  const { code, verifier } = parseInput(handoffBody, await readJson(request));
  return Response.json(await redeemHandoff(site, code, verifier));
});
