import { proxiedSiteSteps } from "@/lib/routes/proxied-site";
import { byParam } from "@/lib/routes/route";

export const GET = byParam("step", proxiedSiteSteps);
