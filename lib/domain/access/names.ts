import { FoyerError } from "@/lib/platform/http/errors";
import { singleLine } from "@/lib/platform/http/input";

/** Slugs go into URLs and into Remote-Groups as they are, so they hold nothing that needs escaping. */
export function parseSlug(text: string, field: string): string {
  if (!/^[a-z0-9][a-z0-9_-]{0,62}$/.test(text)) throw new FoyerError("INVALID_SLUG", { field });
  return text;
}

export function slugFrom(name: string): string {
  const words = name
    .normalize("NFKD")
    .replace(/\p{M}/gu, "")
    .toLowerCase()
    .match(/[a-z0-9]+/g);
  return words?.join("-").slice(0, 63) ?? "";
}

export function parseDisplayName(text: string): string {
  const name = singleLine(text, 100);
  if (!name) throw new FoyerError("NAME_REQUIRED", { field: "name" });
  return name;
}
