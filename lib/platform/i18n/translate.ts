import { createTranslator } from "use-intl/core";
import de from "@/messages/de.json";
import en from "@/messages/en.json";
import type { Locale } from "./locale";

export type Messages = typeof en;
export type Translator = ReturnType<typeof createTranslator<Messages>>;

// `?done=` names one of these, and a look-up would otherwise find "constructor" too.
for (const { done } of [en, de]) Object.setPrototypeOf(done, null);

const translators: Record<Locale, Translator> = {
  en: createTranslator<Messages>({ locale: "en", messages: en, timeZone: "UTC" }),
  de: createTranslator<Messages>({ locale: "de", messages: de, timeZone: "UTC" }),
};

export function translator(locale: Locale): Translator {
  return translators[locale];
}
