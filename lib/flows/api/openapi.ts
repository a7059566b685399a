import { z } from "zod";
import { config } from "@/lib/platform/config/config";
import { ERROR_STATUS, type ErrorCode } from "@/lib/platform/http/errors";
import { NETWORK_COOKIE } from "@/lib/domain/sessions/cookies";
import { version } from "@/package.json";
import type { Endpoint } from "./endpoint";
import { SIGN_IN_ENDPOINTS } from "./sign-in-endpoints";
import { SITE_ENDPOINTS } from "./site-endpoints";

type Json = Record<string, unknown>;

const errorSchema = z
  .object({
    error: z.object({
      code: z.string().describe("Stable. Each is explained in docs/errors.md."),
      message: z.string().describe("For the person, in the language of Accept-Language."),
      field: z.string().optional(),
      reason: z.string().optional().describe("For the developer."),
      challenge: z.string().optional(),
    }),
  })
  .meta({ id: "Error" });

const PATH_PARAMETERS: Record<string, string> = {
  site: 'A slug, a host, or "current" for the site of the key, token or page.',
  user: "An id, an email or a username.",
  role: "A role's name.",
  team: "A team's slug.",
  invitation: "An invitation's id or address.",
};

export function openApiDocument(): Json {
  const schemas: Json = {};

  /** Schemas that have an id move to `components`, so that generated clients get named types. */
  function toSchema(schema: z.ZodType): Json {
    const text = JSON.stringify(z.toJSONSchema(schema, { io: "input" })).replaceAll(
      "#/$defs/",
      "#/components/schemas/",
    );
    const { $defs, ...rest } = JSON.parse(text) as Json;
    Object.assign(schemas, $defs);
    return { ...rest, $schema: undefined };
  }
  const content = (schema: z.ZodType): Json => ({
    content: { "application/json": { schema: toSchema(schema) } },
  });

  function operation({
    method,
    path,
    summary,
    security = [],
    query,
    body,
    answer,
    status,
    errors = [],
  }: Endpoint): Json {
    const responses: Record<number, Json> = {
      [status ?? (answer ? 200 : 204)]: { description: "Success", ...(answer && content(answer)) },
    };
    const codes: ErrorCode[] = ["DATABASE_UNAVAILABLE", ...errors];
    if (body ?? query) codes.push("INVALID_REQUEST");
    if (body) codes.push("BODY_TOO_LARGE");
    for (const failure of new Set(codes.map((code) => ERROR_STATUS[code]))) {
      responses[failure] = {
        description: codes.filter((code) => ERROR_STATUS[code] === failure).join(", "),
        ...content(errorSchema),
      };
    }
    const inPath = Array.from(path.matchAll(/\{(\w+)\}/g), ([, name = ""]) => {
      return {
        name,
        in: "path",
        required: true,
        description: PATH_PARAMETERS[name],
        schema: { type: "string" },
      };
    });
    const inQuery = Object.entries<z.ZodType>(query?.shape ?? {}).map(([name, schema]) => ({
      name,
      in: "query",
      schema: toSchema(schema),
    }));
    return {
      operationId: [method.toLowerCase(), ...(path.replace("/api/", "").match(/\w+/g) ?? [])].join("_"),
      summary,
      security: security.map((scheme) => ({ [scheme]: [] })),
      parameters: [...inPath, ...inQuery],
      requestBody: body && { required: true, ...content(body) },
      responses,
    };
  }

  const paths: Record<string, Json> = {};
  for (const endpoint of [...SIGN_IN_ENDPOINTS, ...SITE_ENDPOINTS]) {
    (paths[endpoint.path] ??= {})[endpoint.method.toLowerCase()] = operation(endpoint);
  }
  return {
    openapi: "3.1.0",
    info: { title: "Foyer", version },
    servers: [{ url: config().FOYER_ORIGIN.origin }],
    paths,
    components: {
      schemas,
      securitySchemes: {
        cookies: {
          type: "apiKey",
          in: "cookie",
          name: NETWORK_COOKIE,
          description: "Writes under /api/sites also need X-CSRF-Token.",
        },
        token: {
          type: "http",
          scheme: "bearer",
          description: "An app's access token, or a token for one site.",
        },
        siteKey: { type: "http", scheme: "bearer", description: "A site's key." },
      },
    },
  };
}
