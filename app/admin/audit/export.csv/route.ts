import { Admin } from "@/lib/flows/admin/admin";
import { eventsAsCsv } from "@/lib/domain/audit/csv";
import { recordEvent } from "@/lib/domain/audit/events";
import { auditFilter } from "@/lib/domain/audit/search";
import { db } from "@/lib/platform/db/client";
import { FoyerError } from "@/lib/platform/http/errors";
import { parseInput, readQuery } from "@/lib/platform/http/input";
import { route } from "@/lib/flows/routes/route";
import { requireHubSession } from "@/lib/domain/sessions/check";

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
