import { Readable } from "node:stream";
import { expect, it } from "vitest";
import { readPassword } from "./password-input";

const PASSWORD = " grüne Laterne ";
const read = (bytes: Buffer) => readPassword(Readable.from([bytes]));

it.each(["%", "%\n", "%\r\n", "%\n\n", "\ufeff%\r\n\r\n"])(
  "reads a password that was saved as %j",
  async (file) => {
    expect(await read(Buffer.from(file.replace("%", PASSWORD)))).toBe(PASSWORD);
  },
);

it.each([
  ["UTF-16", Buffer.from(`\ufeff${PASSWORD}\r\n`, "utf16le")],
  ["Windows-1252", Buffer.from(PASSWORD, "latin1")],
  ["two lines", Buffer.from(`${PASSWORD}\nuser: ada\n`)],
])("refuses %s, which would set a password that nobody can type", async (_name, bytes) => {
  await expect(read(bytes)).rejects.toThrow("save that as UTF-8");
});
