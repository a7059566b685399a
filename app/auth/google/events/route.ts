import { receiveSecurityEvents } from "@/lib/flows/google/security-events";
import { route } from "@/lib/flows/routes/route";
import { readBytes } from "@/lib/platform/http/input";

export const POST = route(async ({ request }) => {
  await receiveSecurityEvents((await readBytes(request)).toString().trim());
  return new Response(null, { status: 202 });
});
