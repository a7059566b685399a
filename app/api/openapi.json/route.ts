import { openApiDocument } from "@/lib/api/openapi";
import { shared } from "@/lib/process/shared";

const document = shared("openapi", () => JSON.stringify(openApiDocument()));

export function GET(): Response {
  return new Response(document(), {
    headers: { "content-type": "application/json", "access-control-allow-origin": "*" },
  });
}
