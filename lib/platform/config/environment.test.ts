import { generateKeyPairSync } from "node:crypto";
import { writeFileSync } from "node:fs";
import path from "node:path";
import { expect, it } from "vitest";
import { scratchFolder } from "@/test/command";
import { findCutValues, parseEnvironmentFile, readEnvironment } from "./environment";

const { privateKey } = generateKeyPairSync("ec", { namedCurve: "P-256" });
const key = privateKey.export({ type: "pkcs8", format: "pem" }).toString().trim();
const values = { FOYER_ORIGIN: "https://id.example.com", APPLE_PRIVATE_KEY: key, FOYER_NAME: "Café" };

const written = (line: (name: string, value: string) => string) =>
  Object.entries(values)
    .map(([name, value]) => `${line(name, value)}\n`)
    .join("");
const clean = written((name, value) => `${name}="${value}"`);
const utf16 = (text: string) => Buffer.from(text, "utf16le");

it.each([
  ["nothing unusual", clean],
  ["a byte-order mark", `\ufeff${clean}`],
  ["CRLF", clean.replaceAll("\n", "\r\n")],
  ["UTF-16", utf16(`\ufeff${clean}`)],
  ["UTF-16 without a mark", utf16(clean)],
  ["big-endian UTF-16", utf16(`\ufeff${clean}`).swap16()],
  ["big-endian UTF-16 without a mark", utf16(clean).swap16()],
  ["Windows-1252", Buffer.from(clean, "latin1")],
  [
    "a line appended in UTF-16",
    Buffer.concat([Buffer.from(clean), utf16("FOYER_ORIGIN=https://id.example.com\r\n")]),
  ],
  ["Windows-1252's curled quotes", Buffer.from(clean.replace('"Café"', "\x93Café \x94"), "latin1")],
  ["single quotes", written((name, value) => `${name}='${value}'`)],
  ["no quotes, even around the key", written((name, value) => `${name}=${value}`)],
  ["curled quotes", clean.replace('"Café"', "“Café”")],
  ["export and comments", written((name, value) => `export ${name}="${value}" # why`)],
  ["stray spaces on every line", clean.replaceAll('="', ' = "').replace(/^.+$/gm, " \t$& \u00a0")],
  ["the key on one line", written((name, value) => `${name}=${JSON.stringify(value)}`)],
])("reads a .env with %s as a clean one", (_name, content) => {
  expect(parseEnvironmentFile(Buffer.from(content))).toEqual(values);
});

it.each([
  ["GBK", "A=1\nFOYER_NAME=\xb7\xe3\xbc\xe5"],
  ["UTF-8 with a stray byte", "A=G\xc3\xa4\nFOYER_NAME=Caf\xe9"],
])("names the line instead of guessing at %s", (_name, bytes) => {
  expect(() => parseEnvironmentFile(Buffer.from(bytes, "latin1"))).toThrow(/^Line 2 .* UTF-8/);
});

it.each([
  [String.raw`APPLE_PRIVATE_KEY_FILE="C:\new\key.p8"`, String.raw`C:\new\key.p8`],
  [String.raw`export FOYER_DATA_DIR = “D:\run\n” `, String.raw`D:\run\n`],
  [String.raw`FOYER_SECRET_FILE="\\nas\root\secret" # why`, String.raw`\\nas\root\secret`],
  [String.raw`FOYER_BRAND_DIR=C:\new`, String.raw`C:\new`],
  ['FOYER_BRAND_DIR="C:\\brand\\"\nFOYER_ACCENT_COLOR="#112233"', "C:\\brand\\"],
  [
    String.raw`DATABASE_URL="postgres://db/a?sslrootcert=C:\root.crt"`,
    String.raw`postgres://db/a?sslrootcert=C:\root.crt`,
  ],
  [String.raw`SMTP_URL="smtps://CORP\noreply:x@mail"`, String.raw`smtps://CORP\noreply:x@mail`],
  [String.raw`DATABASE_URL="postgres://db/a\n"`, "postgres://db/a"],
  // Stored data is sealed with this reading.
  [String.raw`FOYER_SECRET="ab\ncd"`, "ab\ncd"],
])("reads the backslashes in %s", (line, value) => {
  expect(Object.values(parseEnvironmentFile(Buffer.from(line)))[0]).toBe(value);
});

it.each([
  ["FOYER_SECRET=abc#def", "abc", /^FOYER_SECRET is cut.* delete the #/],
  ["SMTP_URL=smtps://me:12#34@mail\r\n", "smtps://me:12", /^SMTP_URL is cut.*%23/],
  ["FOYER_SECRET_FILE=a#b", "a", /^FOYER_SECRET_FILE is cut.* quotes/],
  ["FOYER_ACCENT_COLOR=#112233", "", /^FOYER_ACCENT_COLOR is cut/],
  ["FOYER_ACCENT_COLOR = #112233", "", /^FOYER_ACCENT_COLOR is cut/],
  ["FOYER_SECRET=abc # a#b", "abc", /^$/],
  ["FOYER_SECRET= # later", "", /^$/],
  ['FOYER_SECRET="abc#def"# why', "abc#def", /^$/],
  ["## FOYER_SECRET=a#b\nFOYER_SECRET=a#b\nFOYER_SECRET=abc", "abc", /^$/],
  ["ANOTHER_PROGRAMS=a#b", "a", /^$/],
])("cuts %j at a # outside quotes, and warns unless that begins a comment", (text, value, warning) => {
  const file = path.join(scratchFolder(), ".env");
  writeFileSync(file, text);
  const read = readEnvironment(file, {});
  expect(Object.values(read)).toEqual([value]);
  expect(
    findCutValues(file, read)
      .map(({ cause, fix }) => `${cause} ${fix}`)
      .join(),
  ).toMatch(warning);
  const overridden = Object.fromEntries(Object.keys(read).map((name) => [name, "from the environment"]));
  expect(findCutValues(file, overridden)).toEqual([]);
});

it("takes a missing file, or a folder of that name, for no settings", () => {
  for (const file of ["no-such.env", import.meta.dirname])
    expect(readEnvironment(file, { A: "1" })).toEqual({ A: "1" });
});
