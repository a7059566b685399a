import { expect, it } from "vitest";
import { interning, internText } from "./intern";

const parse = interning((json) => JSON.parse(json) as object);

it("gives equal texts one value, and forgets old and long ones", () => {
  const first = parse("[0]");
  expect(parse("[0]")).toBe(first);
  for (let n = 1; n <= 1000; n++) expect(parse(`[${n}]`)).toEqual([n]);
  expect(parse("[0]")).not.toBe(first);

  const long = JSON.stringify(["a".repeat(2000)]);
  expect(parse(long)).toEqual(parse(long));
  expect(parse(long)).not.toBe(parse(long));
});

it.each(["", "plain", "Zoë 山田 🎷", "\xff\x80"])("leaves the text as it is: %s", (text) => {
  expect([internText(text), internText(text)]).toEqual([text, text]);
});
