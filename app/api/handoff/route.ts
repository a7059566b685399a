import { handoffBody } from "@/lib/flows/api/sign-in-bodies";
import { parseInput, readJson } from "@/lib/platform/http/input";
import { redeemHandoff } from "@/lib/domain/network/handoff";
import { requireSiteKey } from "@/lib/domain/network/site-keys";
import { signInStep, route } from "@/lib/flows/routes/route";

export const POST = signInStep(
  route(async ({ request }) => {
    // The body comes first: a caller could hold it back until after their key has been replaced.
    const input = await readJson(request);
    const site = await requireSiteKey(request.headers.get("authorization"));
    const { code, verifier } = parseInput(handoffBody, input);
    return Response.json(await redeemHandoff(site, code, verifier));
  }),
);
