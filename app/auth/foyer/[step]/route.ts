import { proxiedSignOut, proxiedSiteSteps } from "@/lib/flows/routes/proxied-site";
import { byParam } from "@/lib/flows/routes/route";

export const GET = byParam("step", proxiedSiteSteps);
export const POST = byParam("step", { logout: proxiedSignOut });
