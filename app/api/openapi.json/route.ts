import { openApiDocument } from "@/lib/flows/api/openapi";
import { shared } from "@/lib/platform/process/shared";

const document = shared("openapi", () => JSON.stringify(openApiDocument()));

export function GET(): Response {
  return new Response(document(), {
    headers: { "content-type": "application/json", "access-control-allow-origin": "*" },
  });
}
