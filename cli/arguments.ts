import type { z } from "zod";
import { metadataValues, type MetadataValues } from "@/lib/domain/access/metadata";
import { FoyerError } from "@/lib/platform/http/errors";
import { parseJson } from "@/lib/platform/http/input";

/** As `parseInput`, but names the option at fault. */
export function parseOptions<Value>(schema: z.ZodType<Value>, options: unknown): Value {
  const { data, error } = schema.safeParse(options);
  if (!error) return data;
  const field = String(error.issues[0]?.path[0]);
  throw new FoyerError("INVALID_REQUEST", { field, reason: `--${field}: ${error.issues[0]?.message}` });
}

export function parseMetadata(json: string): MetadataValues {
  try {
    return metadataValues.parse(parseJson(json));
  } catch {
    const reason = `Give a JSON object, up to 20 levels deep, in quotes: '{"plan": "pro"}'.`;
    throw new FoyerError("INVALID_REQUEST", { reason });
  }
}
