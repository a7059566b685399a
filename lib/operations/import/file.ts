import { access, constants, stat } from "node:fs/promises";
import type { Columns, Field, FileRow } from "./columns";
import { findCsvLayout, readCsv } from "./csv";
import { detectEncoding, readText, type Encoding } from "./encoding";
import { findJsonLayout, readJsonRows } from "./json";
import { quoted, unreadable } from "./problems";

const OPENING_LINES = 50;
const OPENING_LENGTH = 64 * 1024;
// JSON objects can each have keys of their own.
const MAX_IGNORED_COLUMNS = 50;

export interface UserFile {
  encoding: Encoding;
  rows: AsyncIterable<FileRow>;
  /** These two are complete once the rows have been read. */
  fields: Set<Field>;
  ignoredColumns: Set<string>;
}

async function sizeOf(path: string): Promise<number> {
  const stats = await access(path, constants.R_OK).then(
    () => stat(path),
    () => undefined,
  );
  if (!stats) throw unreadable(`${quoted(path)} does not exist, or cannot be read.`);
  if (!stats.isFile()) throw unreadable(`${quoted(path)} is not a file. Save the export to one first.`);
  return stats.size;
}

async function openingLines(text: AsyncIterable<string>): Promise<string[]> {
  let opening = "";
  for await (const piece of text) if ((opening += piece).length >= OPENING_LENGTH) break;
  return opening.split("\n", OPENING_LINES).map((line) => line.slice(0, OPENING_LENGTH / 8));
}

/** Tells encoding and format from the content, whatever the file is called. */
export async function openUserFile(
  path: string,
  namedEncoding?: string,
  onProgress?: (fraction: number) => void,
): Promise<UserFile> {
  const size = await sizeOf(path);
  const encoding = await detectEncoding(path, namedEncoding);
  const opening = await openingLines(readText(path, encoding.name));
  const text = readText(path, encoding.name, (bytes) => onProgress?.(bytes / size));
  const file = { encoding, fields: new Set<Field>(), ignoredColumns: new Set<string>() };

  function noteColumns({ fields, ignored }: Columns): void {
    for (const field of fields) file.fields.add(field);
    for (const header of ignored)
      if (file.ignoredColumns.size < MAX_IGNORED_COLUMNS) file.ignoredColumns.add(header);
  }

  const json = findJsonLayout(opening);
  const csv = findCsvLayout(opening.slice(0, json && json.firstLine - 1));
  if (csv) {
    noteColumns(csv.columns);
    return { ...file, rows: readCsv(text, csv) };
  }
  if (json) return { ...file, rows: readJsonRows(text, json, noteColumns) };
  if (opening.every((line) => !line.trim())) throw unreadable("The file is empty.");
  throw unreadable(
    `None of the first ${OPENING_LINES} lines is a header with a column such as email or user_email. Add one; with wp user list, use --format=json.`,
  );
}
