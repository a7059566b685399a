import { requireDatabase } from "@/lib/hub/health";
import { route } from "@/lib/routes/route";

export const GET = route(async () => {
  await requireDatabase();
  return Response.json({ status: "ok" });
});
