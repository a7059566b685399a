import { z } from "zod";
import type { AuditEvent } from "@/lib/platform/db/generated/client";
import { providerName } from "@/lib/domain/providers/registry";
import type { Translator } from "@/lib/platform/i18n/translate";

const detailSchema = z
  .object({ method: z.string().optional(), provider: z.string().optional(), site: z.string().optional() })
  .catch({});

export function methodName(method: string, t: Translator): string {
  const key = `methods.${method}` as "methods.password";
  return t.has(key) ? t(key) : providerName(method);
}

export function describeEvent({ type, detail }: Pick<AuditEvent, "type" | "detail">, t: Translator): string {
  const key = `events.${type}` as "events.signed-in";
  const { method, provider, site } = detailSchema.parse(detail);
  const way = method ?? provider;
  return [t.has(key) ? t(key) : type, way && methodName(way, t), site].filter(Boolean).join(" · ");
}

/** What `describeEvent` leaves out, for admins. */
export function describeDetail({ detail }: Pick<AuditEvent, "detail">): string {
  const entries = Object.entries(z.record(z.string(), z.unknown()).catch({}).parse(detail));
  return entries
    .filter(([name, value]) => value !== null && !["method", "provider", "site"].includes(name))
    .map(([name, value]) => `${name}: ${String(value)}`)
    .join(", ");
}
