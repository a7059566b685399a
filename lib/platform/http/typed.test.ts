import { expect, it } from "vitest";
import { typedCode, typedHost, typedList, typedSlug, typedText } from "./typed";

it.each([
  "012 789",
  "０１２７８９",
  "٠١٢٧٨٩",
  "۰۱۲۷۸۹",
  "०१२७८९",
  "𝟢𝟣𝟤𝟩𝟪𝟫",
  "\u202a012\u00a0789\u202c",
  "\ufeff012\u200b789\u200f\n",
  "012\u202f789. ",
  "012–789",
  "012ー789",
])("reads the code %j", (typed) => expect(typedCode(typed)).toBe("012789"));

it("reads a recovery code in any case and grouping", () => {
  expect(typedCode("Abcd‑ｅｆｇｈ—jk\u00adlm −2345")).toBe("ABCDEFGHJKLM2345");
});

it.each(["My-site2", " my–site2. ", "ｍｙ－ｓｉｔｅ２", "\u200emy-site٢\u00a0"])(
  "reads the slug %j",
  (typed) => expect(typedSlug(typed)).toBe("my-site2"),
);

it("makes no Latin letter of a look-alike", () => {
  expect([typedSlug("\u0430dmin"), typedSlug("\u212Aim"), typedCode("\u017F")]).toEqual([
    "\u0430dmin",
    "\u212Aim",
    "\u017F",
  ]);
});

it.each([
  ["\u200bmy–shop。example.com. ", "my-shop.example.com"],
  ["xn—bcher-kva.example", "xn--bcher-kva.example"],
  ["\u200eコーヒー.example", "コーヒー.example"],
])("reads the host %j", (typed, host) => expect(typedHost(typed)).toBe(host));

it("splits a list at any script's comma", () => {
  expect(typedList("a，b、c،\u00a0d; e \u200b")).toEqual(["a", "b", "c", "d", "e"]);
});

it("keeps the joiners and dashes of prose", () => {
  expect(typedText("\u200fعلی\u200cرضا\u00a0– x ")).toBe("علی\u200cرضا – x");
});
