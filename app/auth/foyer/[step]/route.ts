import { proxiedSignOut, proxiedSiteSteps } from "@/lib/routes/proxied-site";
import { byParam } from "@/lib/routes/route";

export const GET = byParam("step", proxiedSiteSteps);
export const POST = byParam("step", { logout: proxiedSignOut });
