import type { z } from "zod";
import type { ErrorCode } from "@/lib/platform/http/errors";

export type Scheme = "cookies" | "token" | "siteKey";

/** What OpenAPI says of a route. The schemas are the ones that the route itself parses with. */
export interface Endpoint {
  method: "GET" | "POST" | "PUT" | "PATCH" | "DELETE";
  path: string;
  summary: string;
  security?: Scheme[];
  query?: z.ZodObject;
  body?: z.ZodType;
  /** With none, success has no JSON body and is 204 unless `status` says otherwise. */
  answer?: z.ZodType;
  status?: number;
  errors?: ErrorCode[];
}
