import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import de from "@/messages/de.json";
import en from "@/messages/en.json";
import { asFoyerError, ERROR_STATUS, errorBody, FoyerError, parseErrorParam } from "./errors";

const codes = Object.keys(ERROR_STATUS).sort();

it("has a message for each code in both languages, and no other", () => {
  expect(Object.keys(en.errors).sort()).toEqual(codes);
  expect(Object.keys(de.errors).sort()).toEqual(codes);
  const german = new Set(Object.values(de.errors));
  expect(Object.values(en.errors).filter((message) => german.has(message))).toEqual([]);
});

it("has one row in docs/errors.md for each code, with its status, its cause and what to do", () => {
  const page = readFileSync(new URL("../../../docs/errors.md", import.meta.url), "utf8");
  const rows = [...page.matchAll(/^\| `([A-Z_]+)` +\| (\d+) +\| \S[^|]+\| \S[^|]+\|$/gm)];
  expect(rows.map(([, code, status]) => `${code} ${status}`).sort()).toEqual(
    Object.entries(ERROR_STATUS)
      .map((entry) => entry.join(" "))
      .sort(),
  );
});

it("words an error in the reader's language", () => {
  expect(errorBody(new FoyerError("USERNAME_TAKEN", { field: "username" }), "de")).toEqual({
    error: { code: "USERNAME_TAKEN", message: de.errors.USERNAME_TAKEN, field: "username" },
  });
});

it("takes from ?error= only the codes of the catalogue", () => {
  expect(parseErrorParam("invalid_state")).toBe("INVALID_STATE");
  for (const value of [undefined, "", "<script>", "__proto__", "call 555-0100", "invalid_state "]) {
    expect(parseErrorParam(value)).toBeUndefined();
  }
});

it.each([
  Object.assign(new Error("refused"), { code: "ECONNREFUSED" }),
  Object.assign(new Error("shutting down"), { code: "57P01" }),
  new Error("Connection terminated unexpectedly"),
])("answers 503 to a database that fails with $message", (error) => {
  expect(asFoyerError(error)).toMatchObject({ code: "DATABASE_UNAVAILABLE", status: 503 });
});
