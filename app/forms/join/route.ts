import { z } from "zod";
import { joinSite } from "@/lib/access/membership";
import { sites } from "@/lib/network/directory";
import { hubUrl, redirectTo, requestedReturnTo } from "@/lib/network/return-to";
import { backTo, formRoute } from "@/lib/routes/form-route";
import { requireHubSession } from "@/lib/sessions/check";

export const POST = formRoute(
  z.object({ site: z.string() }),
  { back: backTo("/join", "site") },
  async ({ form, fields, browser }) => {
    await joinSite(await requireHubSession(browser), sites().require(form.site));
    return redirectTo(requestedReturnTo(fields) ?? hubUrl("/"));
  },
);
