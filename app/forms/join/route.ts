import { z } from "zod";
import { joinSite } from "@/lib/domain/access/membership";
import { sites } from "@/lib/domain/network/directory";
import { hubUrl, redirectTo, requestedReturnTo } from "@/lib/domain/network/return-to";
import { backTo, formRoute } from "@/lib/flows/routes/form-route";
import { requireHubSession } from "@/lib/domain/sessions/check";

export const POST = formRoute(
  z.object({ site: z.string() }),
  { back: backTo("/join", "site") },
  async ({ form, fields, browser }) => {
    await joinSite(await requireHubSession(browser), sites().require(form.site));
    return redirectTo(requestedReturnTo(fields) ?? hubUrl("/"));
  },
);
