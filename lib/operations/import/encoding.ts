import { isUtf8 } from "node:buffer";
import { createReadStream } from "node:fs";
import { buffer } from "node:stream/consumers";
import iconv from "iconv-lite";
import { quoted, unreadable } from "./problems";

const SIGNATURES: [hexOpening: RegExp, encoding: string][] = [
  [/^efbbbf/, "utf-8"],
  [/^fffe0000/, "utf-32le"],
  [/^0000feff/, "utf-32be"],
  [/^(fffe|..00..00)/, "utf-16le"],
  [/^(feff|00..00)/, "utf-16be"],
];
// Zip (xlsx, ods), xls and gzip.
const NOT_TEXT = /^(504b0304|d0cf11e0|1f8b)/;

// What other code pages look like when read as Windows-1252: an unassigned byte, a run of accents, a symbol
// inside a word, or an accented capital among small letters.
const NOT_WESTERN =
  /\ufffd|[^\0-\x7f]{4}|\p{L}[^\0-\x7f\p{L}\s’‘´·–—]\p{L}|\p{Ll}[^\0-\x7f\P{Lu}]|\p{L}[^\0-\x7f\P{Lu}]\p{Ll}/u;
const WORD_BEYOND_ASCII = /[^\0-@[-`{-\x7f]*[\x80-\xff][^\0-@[-`{-\x7f]*/g;

export interface Encoding {
  name: string;
  /** Set when the file does not say, and the operator should check the guess. */
  note?: string;
}

async function isValidUtf8(file: string): Promise<boolean> {
  const decoder = new TextDecoder("utf-8", { fatal: true });
  try {
    for await (const chunk of createReadStream(file)) decoder.decode(chunk as Buffer, { stream: true });
    decoder.decode();
    return true;
  } catch {
    return false;
  }
}

/** Each word that has a byte above 127. Only words are ever shown, because a line can hold a password hash. */
async function* wordsBeyondAscii(file: string): AsyncGenerator<{ line: number; bytes: Buffer }> {
  let [line, rest] = [1, ""];
  for await (const chunk of createReadStream(file, "latin1")) {
    const text = rest + (chunk as string);
    // The last word may go on in the next chunk.
    rest = /[^\0-\t\v-@]{0,200}$/.exec(text.slice(-200))?.[0] ?? "";
    for (const [index, part] of text
      .slice(0, text.length - rest.length)
      .split("\n")
      .entries()) {
      if (index > 0) line++;
      if (!/[\x80-\xff]/.test(part)) continue;
      for (const [word] of part.matchAll(WORD_BEYOND_ASCII))
        yield { line, bytes: Buffer.from(word, "latin1") };
    }
  }
  if (/[\x80-\xff]/.test(rest)) yield { line, bytes: Buffer.from(rest, "latin1") };
}

async function assumeWindows1252(file: string): Promise<Encoding> {
  let first: string | undefined;
  let hasUtf8 = false;
  for await (const { line, bytes } of wordsBeyondAscii(file)) {
    const word = iconv.decode(bytes, "windows-1252");
    const where = `Line ${line} has ${quoted(word)}`;
    if (isUtf8(bytes)) hasUtf8 = true;
    else if (NOT_WESTERN.test(word)) {
      throw unreadable(
        `The file is not UTF-8, and does not look like Windows-1252. ${where} when read as that. Save it as UTF-8, or name its code page, such as --encoding windows-1250.`,
      );
    } else first ??= where;
  }
  if (hasUtf8) {
    throw unreadable(
      `The file mixes UTF-8 with another encoding. ${first} when read as Windows-1252. Retype such values, or add --encoding utf-8 to skip their rows.`,
    );
  }
  return {
    name: "windows-1252",
    note: `The file is not UTF-8, so it was read as Windows-1252. ${first}; if that is wrong, use --encoding.`,
  };
}

/** What the file says of itself outranks what the operator names. */
export async function detectEncoding(file: string, named?: string): Promise<Encoding> {
  const opening = (await buffer(createReadStream(file, { end: 3 }))).toString("hex");
  if (NOT_TEXT.test(opening))
    throw unreadable("This is a workbook or an archive. Save it as CSV, or unpack it.");
  if (named && !iconv.encodingExists(named))
    throw unreadable(
      `${quoted(String(named))} is no encoding. Give a name such as windows-1250 or shift_jis.`,
    );
  const name = SIGNATURES.find(([signature]) => signature.test(opening))?.[1] ?? named;
  if (name) return { name };
  return (await isValidUtf8(file)) ? { name: "utf-8" } : assumeWindows1252(file);
}

/** The file's text in pieces, without a byte-order mark, and with every kind of line end as "\n". */
export async function* readText(
  file: string,
  encoding: string,
  onBytes: (total: number) => void = () => undefined,
): AsyncGenerator<string> {
  const decoder = iconv.getDecoder(encoding);
  const stream = createReadStream(file);
  let endedInReturn = false;
  for await (const chunk of stream) {
    const text = decoder.write(chunk as Buffer);
    yield text.slice(endedInReturn && text.startsWith("\n") ? 1 : 0).replace(/\r\n?/g, "\n");
    endedInReturn = text.endsWith("\r");
    onBytes(stream.bytesRead);
  }
  yield decoder.end() ?? "";
}
