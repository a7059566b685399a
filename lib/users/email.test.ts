import { expect, it } from "vitest";
import { normalizeEmail } from "./email";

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
