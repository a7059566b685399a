import { expect, it } from "vitest";
import { readBrowser } from "@/lib/platform/http/client";
import de from "@/messages/de.json";
import en from "@/messages/en.json";
import { negotiateLocale } from "./locale";

it.each([
  [undefined, "en"],
  ["de", "de"],
  ["DE-ch, en;q=0.8", "de"],
  ["en;q=0.5, de;q=0.9", "de"],
  ["fr, de;q=0.2", "de"],
  ["en, de", "en"],
  ["de;q=0", "en"],
  ["den, *", "en"],
  [";;,,q=,de;q=x", "en"],
])("answers Accept-Language %j in %s", (header, locale) => expect(negotiateLocale(header)).toBe(locale));

it("prefers the language chosen with the switch, if it is one of ours", () => {
  const localeWith = (choice: string) =>
    readBrowser(new Headers({ "accept-language": "de", cookie: `__Host-foyer-language=${choice}` })).locale;
  expect([localeWith("en"), localeWith("../fr")]).toEqual(["en", "de"]);
});

/** Each message's key with its arguments and tags. */
function shapeOf(messages: object, prefix = ""): string[] {
  return Object.entries(messages).flatMap(([key, value]) => {
    if (typeof value !== "string") return shapeOf(value, `${prefix}${key}.`);
    const parts = value.match(/\{\w+(?=[,}])|<\w+>/g) ?? [];
    return `${prefix}${key} ${[...new Set(parts)].sort().join(" ")}`;
  });
}

it("has the same keys, arguments and tags in English and German", () => {
  expect(shapeOf(de).sort()).toEqual(shapeOf(en).sort());
  expect(shapeOf(en)).toContain("common.returnTo <b> {host");
});
