import { pipeline } from "node:stream";
import { CsvError, parse, type Options } from "csv-parse";
import { parse as parseWhole } from "csv-parse/sync";
import { Columns, headerScore, type FileRow } from "./columns";
import { Skip, unreadable } from "./problems";

const DELIMITERS = [",", ";", "\t", "|"];
/** Ends text that was copied from a chat or a ticket. The opening one passes for a title. */
export const CLOSING_FENCE = "```";
export const MAX_ROW_LENGTH = 1024 * 1024;

export interface CsvLayout {
  delimiter: string;
  headerLine: number;
  columns: Columns;
}

function parseLine(line: string, delimiter: string): string[] {
  try {
    return parseWhole(line, { delimiter, trim: true })[0] ?? [];
  } catch {
    return [];
  }
}

/** The line and the delimiter that give the most known columns. Whatever stands above that line is a title. */
export function findCsvLayout(opening: string[]): CsvLayout | undefined {
  const [best] = opening
    .flatMap((text, index) =>
      DELIMITERS.map((delimiter) => {
        const headers = parseLine(text, delimiter);
        return { delimiter, headerLine: index + 1, headers, score: headerScore(headers) };
      }),
    )
    .sort((a, b) => b.score - a.score || a.headerLine - b.headerLine || b.headers.length - a.headers.length);
  return best?.score ? { ...best, columns: new Columns(best.headers, best.headerLine) } : undefined;
}

/** PHP does not double a quote that follows a backslash. A line that is valid as it stands is left alone. */
function mendPhpQuotes(line: string, { delimiter, columns }: CsvLayout): string {
  if (!line.includes('\\"')) return line;
  const readings = [line, line.replaceAll('\\"', '\\""'), line.replace(/\\"(?!,|$)/g, '\\""')];
  return readings.find((text) => parseLine(text, delimiter).length === columns.headers.length) ?? line;
}

async function* linesBelowHeader(text: AsyncIterable<string>, layout: CsvLayout): AsyncGenerator<string> {
  let [count, rest] = [0, ""];
  const prepare = (lines: string[]): string =>
    lines.map((line) => (++count > layout.headerLine ? `${mendPhpQuotes(line, layout)}\n` : "")).join("");
  for await (const piece of text) {
    const lines = (rest + piece).split("\n");
    rest = lines.pop() ?? "";
    yield prepare(lines);
    if (rest.length > MAX_ROW_LENGTH)
      throw unreadable(`Line ${count + 1} is longer than 1 MB, so it is no user.`);
  }
  // Old DOS programs end a file with Ctrl-Z.
  yield prepare([rest.replace("\x1a", "")]);
}

/** Takes off what WP-CLI and people put on to keep a spreadsheet from reading text as a formula or a number. */
const unguard = (cell = ""): string => cell.replace(/^'(?=[=+\-@\t\n]|\d{15})|^="(.*)"$/, "$1");

const brokenQuote = (line: number): Error =>
  unreadable(
    `Line ${line} has a quote that is not closed where its value ends. Close it, and write a quote inside a value as "".`,
  );

export async function* readCsv(text: AsyncIterable<string>, layout: CsvLayout): AsyncGenerator<FileRow> {
  const { delimiter, columns, headerLine } = layout;
  const width = columns.headers.length;
  let nextLine = headerLine + 1;

  function toRow(values: string[]): FileRow | null {
    const line = nextLine++;
    for (const value of values.filter((each) => each.includes("\n"))) {
      // The parser keeps the opening quote of a value that ended badly. This one has swallowed other rows.
      if (value.startsWith('"') && value.includes("@")) throw brokenQuote(line);
      nextLine += value.split("\n").length - 1;
    }
    const isHeaderAgain = columns.headers.every((header, index) => values[index] === header);
    if (isHeaderAgain || values.join("") === CLOSING_FENCE || values.every((value) => value.trim() === ""))
      return null;
    const skip = values.slice(width).some(Boolean)
      ? new Skip(
          "malformed_row",
          `It has ${values.length} values for ${width} columns. Put quotes around a value that contains the delimiter.`,
        )
      : undefined;
    return { line, cells: columns.cells(values, unguard), skip };
  }

  const options: Options<FileRow, string[]> = {
    delimiter,
    record_delimiter: "\n",
    trim: true,
    relax_quotes: true,
    relax_column_count: true,
    max_record_size: MAX_ROW_LENGTH,
    on_record: toRow,
  };
  try {
    // An error of either stage comes out of the iteration.
    yield* pipeline(linesBelowHeader(text, layout), parse(options as unknown as Options), () => undefined);
  } catch (error) {
    throw error instanceof CsvError ? brokenQuote(nextLine) : error;
  }
}
