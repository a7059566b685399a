import type { Locale } from "./locale";

const formats = new Map<Locale, Intl.DateTimeFormat>();

/** In UTC, and saying so: a page rendered on the server does not know its reader's time zone. */
export function formatMoment(moment: Date, locale: Locale): string {
  let format = formats.get(locale);
  if (!format) {
    format = new Intl.DateTimeFormat(locale, { dateStyle: "medium", timeStyle: "short", timeZone: "UTC" });
    formats.set(locale, format);
  }
  return `${format.format(moment)} UTC`;
}
