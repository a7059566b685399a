import { handoffBody } from "@/lib/api/sign-in-bodies";
import { parseInput, readJson } from "@/lib/http/input";
import { redeemHandoff } from "@/lib/network/handoff";
import { requireSiteKey } from "@/lib/network/site-keys";
import { route } from "@/lib/routes/route";

export const POST = route(async ({ request }) => {
  // The body comes first: a caller could hold it back until after their key has been replaced.
  const input = await readJson(request);
  const site = await requireSiteKey(request.headers.get("authorization"));
  const { code, verifier } = parseInput(handoffBody, input);
  return Response.json(await redeemHandoff(site, code, verifier));
});
