import { Admin } from "@/lib/admin/admin";
import { eventsAsCsv } from "@/lib/audit/csv";
import { recordEvent } from "@/lib/audit/events";
import { auditFilter } from "@/lib/audit/search";
import { db } from "@/lib/db/client";
import { FoyerError } from "@/lib/http/errors";
import { parseInput, readQuery } from "@/lib/http/input";
import { route } from "@/lib/routes/route";
import { requireHubSession } from "@/lib/sessions/check";

export const GET = route(async ({ request, browser }) => {
  const admin = new Admin(await requireHubSession(browser), browser);
  const siteIds = admin.auditedSiteIds();
  if (siteIds?.length === 0) throw new FoyerError("FORBIDDEN");
  const filter = parseInput(auditFilter, readQuery(request));
  await recordEvent(db(), { type: "audit-exported", ...admin.actor });
  return new Response(eventsAsCsv(filter, siteIds), {
    headers: {
      "content-type": "text/csv; charset=utf-8",
      "content-disposition": 'attachment; filename="audit-log.csv"',
    },
  });
});
