import { requireDatabase } from "@/lib/operations/runtime/health";
import { route } from "@/lib/flows/routes/route";

export const GET = route(async () => {
  await requireDatabase();
  return Response.json({ status: "ok" });
});
