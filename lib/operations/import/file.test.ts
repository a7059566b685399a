import { randomBytes } from "node:crypto";
import iconv from "iconv-lite";
import { beforeAll, describe, expect, it } from "vitest";
import { loadConfig } from "@/lib/platform/config/config";
import { useScratchFiles } from "@/test/import";
import { openUserFile } from "./file";

const save = useScratchFiles();
beforeAll(
  () =>
    void loadConfig({ FOYER_ORIGIN: "http://localhost:3000", FOYER_SECRET: randomBytes(32).toString("hex") }),
);

async function read(content: string | Buffer, encoding?: string) {
  const rows = [];
  for await (const { line, cells, skip } of (await openUserFile(save(content), encoding)).rows)
    rows.push({ line, ...cells, ...skip });
  return rows;
}
const refusal = (reason: RegExp) => ({
  code: "INVALID_IMPORT",
  details: { reason: expect.stringMatching(reason) },
});
const named = (name: string) => `email,name\na@example.test,Ann\nb@example.test,${name}`;

describe("a CSV file", () => {
  it("has its lines counted as an editor does", async () => {
    const rows = await read(
      'Title\r\n\r\nemail,name\r\na@example.test,"Two\r\nlines"\r\n\r\nemail,name\r\nb@example.test,B',
    );
    expect(rows.map(({ line }) => line)).toEqual([4, 8]);
  });

  it("is read whole across the pieces in which it arrives", async () => {
    const rows = await read(`email,name\r\n${"a@example.test,密码 Zoë\r\n".repeat(40_000)}`);
    expect(rows.at(-1)?.line).toBe(40_001);
    expect([...new Set(rows.map(({ name }) => name))]).toEqual(["密码 Zoë"]);
  });

  it.each([
    [String.raw`"a \"b\" c"`, String.raw`a \"b\" c`],
    [String.raw`"a \"b\""`, String.raw`a \"b\"`],
    [String.raw`"a \""b\"""`, String.raw`a \"b\"`],
    [String.raw`"a\"`, "a\\"],
    [String.raw`"\"a\" b\"`, '\\"a\\" b\\'],
    ['Bob "B" Smith', 'Bob "B" Smith'],
    ["'@home", "@home"],
    ["'t Hart", "'t Hart"],
    ['="0042"', "0042"],
  ])("gives %s as %s", async (written, name) => {
    expect(await read(`name,email\n${written},a@example.test\n`)).toEqual([
      { line: 2, name, email: "a@example.test" },
    ]);
  });

  it("has a row with too many values marked", async () => {
    expect(await read(named("Smith, Bob"))).toMatchObject([{ line: 2 }, { line: 3, code: "malformed_row" }]);
  });
});

describe("a JSON file", () => {
  it("keeps all 21 digits of a number", async () => {
    expect(await read('[{"email": "a@example.test", "google_id": 108123456789012345678}]')).toMatchObject([
      { subject_0: "108123456789012345678" },
    ]);
  });

  it("may have an object on each line, with keys in any order and roles as a list", async () => {
    expect(
      await read(
        '{"email":"a@example.test","roles":["editor","author"]}\n\n{"name":null,"Email":"b@example.test"}\n',
      ),
    ).toEqual([
      { line: 1, email: "a@example.test", roles: "editor,author" },
      { line: 3, email: "b@example.test", name: "" },
    ]);
  });

  it("has each entry placed at the line where it begins", async () => {
    const rows = await read(
      JSON.stringify([{ email: "a@example.test" }, 7, { email: "b@example.test" }], null, 2),
    );
    expect(rows).toMatchObject([{ line: 2 }, { line: 5, code: "malformed_row" }, { line: 6 }]);
  });
});

describe("a code page", () => {
  it.each([
    ["windows-1251", "Иванов"],
    ["windows-1250", "Wałęsa"],
    ["cp850", "Müller"],
    ["macintosh", "Müller"],
    ["shift_jis", "山田太郎"],
  ])("that is not Windows-1252 has to be named: %s", async (encoding, name) => {
    const bytes = iconv.encode(named(name), encoding);
    await expect(read(bytes)).rejects.toMatchObject(refusal(/Line 3 has ".+".*--encoding/));
    expect((await read(bytes, encoding))[1]?.name).toBe(name);
  });

  it("is not guessed for a file that is partly UTF-8", async () => {
    const bytes = Buffer.concat([
      Buffer.from("email,name\na@example.test,Zoë\n"),
      Buffer.from("b@example.test,Zoë\n", "latin1"),
    ]);
    await expect(read(bytes)).rejects.toMatchObject(refusal(/mixes UTF-8.*Line 3/));
  });

  it.each(["utf-16le", "utf-16be"])("is seen to be %s without a byte-order mark", async (encoding) => {
    expect((await read(iconv.encode(named("Zoë"), encoding)))[1]?.name).toBe("Zoë");
  });
});

it.each([
  ["nothing in it", "\n", /empty/],
  ["no header", "a@example.test,Ann\n", /header/],
  ["two email columns", "email,name,Email\n", /Line 1 .*"Email" twice/],
  [
    "a quote that is never closed",
    'email,name\na@example.test,A\nb@example.test,"B\nc@example.test,C\n',
    /Line 3 has a quote/,
  ],
  [
    "a quote that swallows a row",
    'email,name\na@example.test,"A\nb@example.test,"B b"\n',
    /Line 2 has a quote/,
  ],
  ["JSON that is cut off", '[{"email":"a@example.test"},\n{"email":"b@example.test"}', /line 2/i],
  ["a stray comma in its JSON", '[\n{"email":"a@example.test",},\n]', /Line 2 is not valid JSON/],
  ["a workbook in it", "PK\x03\x04", /Save it as CSV/],
])("refuses a file with %s, and says why", async (_name, content, reason) => {
  await expect(read(content)).rejects.toMatchObject(refusal(reason));
});
