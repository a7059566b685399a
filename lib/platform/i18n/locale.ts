import { z } from "zod";

export const LOCALES = ["en", "de"] as const;
export const localeSchema = z.enum(LOCALES);
export type Locale = z.infer<typeof localeSchema>;

export const LOCALE_NAMES: Record<Locale, string> = { en: "English", de: "Deutsch" };

export function asLocale(value: unknown): Locale {
  return localeSchema.safeParse(value).data ?? "en";
}

export function negotiateLocale(acceptLanguage: string | null | undefined): Locale {
  const wishes = (acceptLanguage ?? "").split(",", 30).map((entry) => {
    const [tag = "", weight = "q=1"] = entry.split(";").map((part) => part.trim().toLowerCase());
    return { locale: localeSchema.safeParse(tag.split("-")[0]).data, weight: Number(weight.slice(2)) };
  });
  const ranked = wishes
    .filter(({ locale, weight }) => locale && weight > 0)
    .sort((a, b) => b.weight - a.weight);
  return ranked[0]?.locale ?? "en";
}
