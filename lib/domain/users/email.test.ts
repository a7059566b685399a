import { expect, it } from "vitest";
import { normalizeEmail, typedEmail } from "./email";

it.each([
  ["  Ada@Example.COM\n", "ada@example.com"],
  ["o'brien+tag@example.com", "o'brien+tag@example.com"],
  ["ada@bücher.example", "ada@xn--bcher-kva.example"],
])("stores %j as %s", (typed, stored) => expect(normalizeEmail(typed)).toBe(stored));

it.each([
  "",
  "ada",
  "ada@localhost",
  "ada@example.com,eve@example.org",
  "eve,ada@example.com",
  "Ada <ada@example.com>",
  '"eve@example.org"@example.com',
  "ada＠example.com",
  "eve＠example.org@example.com",
  "ada@example.com＠example.org",
  "ada@example.com\r\nBcc: eve",
  "ada@example.com/x",
  "\u212Aim@example.com",
  `${"a".repeat(250)}@example.com`,
])("takes %j for no address", (typed) => expect(normalizeEmail(typed)).toBeUndefined());

it.each([
  "Ada-1@example.com. ",
  "ada-1@example.com;",
  "\u202aada-1@example.com\u202c",
  "\u00a0ada\u200b-1@exam\u00adple.com\u200e",
  "ａｄａー１＠ｅｘａｍｐｌｅ。ｃｏｍ",
  "ada–١@example.com",
  "mailto:ada-1@example.com",
  "MAILTO:ada-1@example.com?subject=Hello",
  "<ada-1@example.com>",
  "“ada-1@example.com”",
  "Jürgen Ada <ada-1@example.com>, ",
  '"Lovelace, Ada" <ada-1@example.com>',
  '"ada-1@example.com" <ada-1@example.com>',
])("reads the typed address %j", (typed) => expect(typedEmail(typed)).toBe("ada-1@example.com"));

it.each([
  ["o’brien@example.com", "o'brien@example.com"],
  ["Ada <ada@コーヒー.example>", normalizeEmail("ada@コーヒー.example")],
  ["ada@コーヒー.example.", normalizeEmail("ada@コーヒー.example")],
])("reads the typed address %j as %s", (typed, stored) => expect(typedEmail(typed)).toBe(stored));

it.each([
  "ada@example.com, eve@example.org",
  "ada@example.com eve",
  "eve,ada@example.com",
  "Ada <ada@example.com>, Eve <eve@example.org>",
  "ada@example.com <eve@example.org>",
  "ada＠example.com <eve@example.org>",
  "eve＠example.org@example.com",
  "ada@example.com＠example.org",
  "mailto:ada@example.com,eve@example.org",
  "mailto:ada@example.com?cc=eve@example.org",
  "Bcc: eve\r\n<ada@example.com>",
  "ada@example.com\r\nBcc: eve",
  "\u0430da@example.com",
  "\u212Aim@example.com",
  "jürgen@example.com",
])("takes the typed %j for no address", (typed) => expect(typedEmail(typed)).toBeUndefined());
