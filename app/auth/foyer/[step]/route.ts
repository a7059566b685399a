import { proxiedSignOut, proxiedSiteSteps } from "@/lib/flows/routes/proxied-site";
import { signInStep, byParam } from "@/lib/flows/routes/route";

export const GET = signInStep(byParam("step", proxiedSiteSteps));
export const POST = signInStep(byParam("step", { logout: proxiedSignOut }));
