import { isUtf8 } from "node:buffer";
import { readFileSync } from "node:fs";
import { parse } from "dotenv";
import { StartupError } from "@/lib/platform/process/startup-error";
import { secretNames, settingNames } from "./oidc-providers";

export type Environment = Record<string, string | undefined>;

// A key pasted as it is in its file, with no quotes around it.
const BARE_KEY =
  /^([^#=\n]+=)[^\S\n]*(-----BEGIN [A-Z ]+-----[^\S\n]*\n[\sA-Za-z0-9+/=]+-----END [A-Z ]+-----)/gm;
// Word processors and chat programs curl the quotes around a value.
const CURLED_QUOTES = /^([^#=\n]+=)[^\S\n]*[“”„‘’]([^"\n]*)[“”‘’][^\S\n]*$/gm;
// Paths, and URLs, which may hold a path or a Windows user name. A backslash in them is no escape.
const PATH_LINE = /^[^#=\n]+_(FILE|DIR|URL)[^\S\n]*=.*$/gm;
// Some exporters end each quoted value with a written-out line break.
const ONLY_A_LAST_LINE_BREAK = /^[^\\]*(\\r)?\\n"\s*$/;
// Hides a character from dotenv. Decoding leaves none of these in the text.
const MASK = "\0";
// Western text has an accent here and there. A run of them is another script, and a UTF-8 pair a mixture.
const NOT_WESTERN = /[\x80-\xff]{3}|[\xc2-\xdf][\x80-\xbf]/;

/** The process's environment laid over the `.env` file. */
export function readEnvironment(file = ".env", environment: Environment = process.env): Environment {
  const fromFile = parseEnvironmentFile(readIfPresent(file));
  // A secret's two spellings are one setting, so either in the environment outranks both in the file.
  for (const spellings of secretNames({ ...fromFile, ...environment }).map((name) => [
    name,
    `${name}_FILE`,
  ])) {
    if (!spellings.some((name) => environment[name])) continue;
    for (const name of spellings) Reflect.deleteProperty(fromFile, name);
  }
  return { ...fromFile, ...environment };
}

function readIfPresent(file: string): Buffer {
  try {
    return readFileSync(/* turbopackIgnore: true */ file);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === "ENOENT" || code === "EISDIR") return Buffer.alloc(0);
    throw new StartupError(`${file} cannot be read (${code}). Run Foyer as the user who owns it.`);
  }
}

export function parseEnvironmentFile(bytes: Buffer): Environment {
  return parseText(decode(bytes));
}

function parseText(written: string): Environment {
  const text = written
    .replace(/\r\n?/g, "\n")
    .replace(BARE_KEY, '$1"$2"')
    .replace(CURLED_QUOTES, '$1"$2"')
    .replace(PATH_LINE, (line) => (ONLY_A_LAST_LINE_BREAK.test(line) ? line : line.replaceAll("\\", MASK)));
  // A key does not parse with its lines indented.
  const tidy = (value: string): string =>
    value
      .trim()
      .replace(/\s*\n\s*/g, "\n")
      .replaceAll(MASK, "\\");
  return Object.fromEntries(Object.entries(parse(text)).map(([name, value]) => [name, tidy(value)]));
}

/**
 * The settings in use that the file cuts short at a `#` with no space before it, which was hardly meant as a
 * comment. They stay cut: stored data may be sealed with a secret that was.
 */
export function findCutValues(
  file = ".env",
  inUse: Environment = readEnvironment(file),
): { cause: string; fix: string }[] {
  const text = decode(readIfPresent(file));
  // With a backslash in place of each such #, the value goes on.
  const whole = parseText(text.replace(/(?<=[^\s#])#|(?<==[^\S\n]*)#(?=[0-9a-f]{6}\b)/gi, MASK));
  return Object.entries(parseText(text)).flatMap(([name, value]) => {
    const isSetting = settingNames(inUse).includes(name.replace(/_FILE$/, ""));
    if (!isSetting || inUse[name] !== value || !whole[name]?.startsWith(`${value}\\`)) return [];
    return {
      cause: `${name} is cut short at a # in ${file}, where # starts a comment.`,
      fix: fixForCut(name),
    };
  });
}

function fixForCut(name: string): string {
  if (name === "FOYER_SECRET") {
    return "Only the part before the # is the secret. If the hub has run with it, delete the # and what follows: quoting it would change the secret, and stored data would stop opening. For a new hub, put the value in quotes.";
  }
  return `Put the value in quotes${name.endsWith("_URL") ? ", and write a # in a password as %23" : ""}.`;
}

function decode(bytes: Buffer): string {
  // As a stream, because Node 20 otherwise reads Windows-1252 as Latin-1, which lacks the curled quotes and €.
  const text = new TextDecoder(encodingOf(bytes)).decode(bytes, { stream: true });
  // PowerShell's >> appends UTF-16 to a file of any encoding, which leaves a NUL beside each letter.
  return text.replaceAll("\0", "");
}

/** A file begins with a byte-order mark or an ASCII character, which UTF-16 pairs with a zero. */
function encodingOf(bytes: Buffer): string {
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || first === 0) return "utf-16be";
  const strayLines = bytes
    .toString("latin1")
    .split("\n")
    .map((line) => !line.trimStart().startsWith("#") && !isUtf8(Buffer.from(line, "latin1")));
  if (!strayLines.includes(true)) return "utf-8";
  if (!NOT_WESTERN.test(bytes.toString("latin1"))) return "windows-1252";
  throw new StartupError(
    `Line ${strayLines.indexOf(true) + 1} of the settings file is in an encoding that cannot be told. Save the file as UTF-8.`,
  );
}
