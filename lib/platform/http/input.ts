import { z } from "zod";
import { FoyerError } from "./errors";

export const MAX_BODY_BYTES = 64 * 1024;
const MAX_JSON_DEPTH = 20;

export type Fields = Record<string, string | undefined>;

/** PostgreSQL stores neither NUL nor half a surrogate pair. NUL becomes SUB, which is still a control character. */
function storable(text: string): string {
  return text.replaceAll("\0", "\x1a").toWellFormed();
}

function storableJson(value: unknown, depth = 0): unknown {
  if (typeof value === "string") return storable(value);
  if (typeof value !== "object" || value === null) return value;
  if (depth === MAX_JSON_DEPTH)
    throw new FoyerError("INVALID_REQUEST", { reason: "The JSON is nested too deeply." });
  if (Array.isArray(value)) return value.map((item) => storableJson(item, depth + 1));
  return Object.fromEntries(
    Object.entries(value).map(([key, item]) => [storable(key), storableJson(item, depth + 1)]),
  );
}

export async function readBytes(request: Request, maxBytes = MAX_BODY_BYTES): Promise<Buffer<ArrayBuffer>> {
  if (Number(request.headers.get("content-length")) > maxBytes) throw new FoyerError("BODY_TOO_LARGE");
  const chunks: Uint8Array[] = [];
  const reader = request.body?.getReader();
  for (let size = 0; reader;) {
    const { value } = await reader.read().catch(() => {
      throw new FoyerError("INVALID_REQUEST", { reason: "The body was cut off." });
    });
    if (!value) break;
    if ((size += value.length) > maxBytes) throw new FoyerError("BODY_TOO_LARGE");
    chunks.push(value);
  }
  return Buffer.concat(chunks);
}

export function parseJson(text: string): unknown {
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch {
    throw new FoyerError("INVALID_REQUEST", { reason: "The body is not JSON." });
  }
  return storableJson(value);
}

/** An empty body counts as `{}`. */
export async function readJson(request: Request): Promise<unknown> {
  return parseJson((await readBytes(request)).toString() || "{}");
}

/** Of a repeated name, the first value counts. */
export function toFields(entries: Iterable<[string, string]>): Fields {
  return Object.fromEntries([...entries].reverse().map(([name, value]) => [name, storable(value)]));
}

export async function readForm(request: Request): Promise<Fields> {
  return toFields(new URLSearchParams((await readBytes(request)).toString()));
}

export function readQuery(request: Request): Fields {
  return toFields(new URL(request.url).searchParams);
}

export function parseInput<Value>(schema: z.ZodType<Value>, input: unknown): Value {
  const { data, error } = schema.safeParse(input);
  if (!error) return data;
  const [issue] = error.issues;
  throw new FoyerError("INVALID_REQUEST", {
    field: issue?.path.join(".").slice(0, 100) || undefined,
    reason: issue?.message,
  });
}

/** A form's checkbox, or a flag in a query. */
export const checkbox = z
  .string()
  .transform((value) => ["1", "on", "true"].includes(value))
  .optional();

/** One line of a person's text: a name stays a name in a header, a mail or a log. */
export function singleLine(text: string | null | undefined, maxLength = 200): string | null {
  const line = text?.replace(/[\p{Cc}\p{Zl}\p{Zp}\u202a-\u202e\u2066-\u2069]+/gu, " ").trim() ?? "";
  return Array.from(line.toWellFormed()).slice(0, maxLength).join("") || null;
}

/** A multipart form, with each file's content in base64. */
export async function readMultipart(request: Request): Promise<Fields> {
  const body = new Response(await readBytes(request), {
    headers: { "content-type": request.headers.get("content-type") ?? "" },
  });
  const form = await body.formData().catch(() => {
    throw new FoyerError("INVALID_REQUEST", { reason: "The body is not a multipart form." });
  });
  const entries: [string, string][] = [];
  for (const [name, value] of form) {
    entries.push([
      name,
      typeof value === "string" ? value : Buffer.from(await value.arrayBuffer()).toString("base64"),
    ]);
  }
  return toFields(entries);
}
