import { Tokenizer, TokenParser, TokenType } from "@streamparser/json";
import { isFoyerError } from "@/lib/platform/http/errors";
import { Columns, type FileRow } from "./columns";
import { CLOSING_FENCE, MAX_ROW_LENGTH } from "./csv";
import { Skip, unreadable } from "./problems";

export interface JsonLayout {
  /** PHP prints its warnings above WP-CLI's output. */
  firstLine: number;
  /** One array, and not an object on each line. */
  isArray: boolean;
}

export function findJsonLayout(opening: string[]): JsonLayout | undefined {
  const index = opening.findIndex((line) => /^\s*(\[\s*([{\]]|$)|\{\s*("|$))/.test(line));
  if (index === -1) return undefined;
  return { firstLine: index + 1, isArray: opening[index]?.trimStart().startsWith("[") ?? false };
}

/** Keeps a number as it was written: a subject can have more digits than a double holds. */
class ExactTokenizer extends Tokenizer {
  numberText = "";

  protected override parseNumber(text: string): number {
    this.numberText = text;
    return 0;
  }
}

function asText(value: unknown): string {
  if (typeof value === "string") return value;
  if (!value) return "";
  // PHP writes a list with gaps as an object.
  return typeof value === "object" ? Object.values(value).map(asText).join(",") : "true";
}

export async function* readJsonRows(
  text: AsyncIterable<string>,
  { firstLine, isArray }: JsonLayout,
  onColumns: (columns: Columns) => void,
): AsyncGenerator<FileRow> {
  const tokenizer = new ExactTokenizer();
  const parser = new TokenParser({ paths: [isArray ? "$.*" : "$"], keepStack: false, separator: "" });
  const rows: FileRow[] = [];
  let [line, rowLine, depth, lengthSinceRow] = [1, 1, 0, 0];
  let columns = new Columns([], line);

  tokenizer.onToken = (parsed) => {
    const { token } = parsed;
    if (depth === Number(isArray)) rowLine = line;
    if (token === TokenType.LEFT_BRACE || token === TokenType.LEFT_BRACKET) depth++;
    if (token === TokenType.RIGHT_BRACE || token === TokenType.RIGHT_BRACKET) depth--;
    parser.write(
      token === TokenType.NUMBER ? { token: TokenType.STRING, value: tokenizer.numberText } : parsed,
    );
  };
  parser.onValue = ({ value }) => {
    lengthSinceRow = 0;
    if (typeof value !== "object" || value === null || Array.isArray(value)) {
      rows.push({ line: rowLine, cells: {}, skip: new Skip("malformed_row", "It is not an object.") });
      return;
    }
    const keys = Object.keys(value);
    if (keys.join() !== columns.headers.join()) onColumns((columns = new Columns(keys, rowLine)));
    rows.push({ line: rowLine, cells: columns.cells(Object.values(value), asText) });
  };

  function feed(step: () => void): void {
    try {
      step();
    } catch (error) {
      if (isFoyerError(error)) throw error;
      // The parser's own message can quote a password hash.
      throw unreadable(
        `Line ${line} is not valid JSON. Look for a comment, a stray comma or quote, or a cut-off end.`,
      );
    }
  }

  for await (const piece of text) {
    if ((lengthSinceRow += piece.length) > MAX_ROW_LENGTH)
      throw unreadable(
        `The entry on line ${rowLine} is longer than 1 MB. The file must be one array of users.`,
      );
    for (const [index, part] of piece.split("\n").entries()) {
      if (index > 0 && line >= firstLine) feed(() => tokenizer.write("\n"));
      if (index > 0) line++;
      if (line >= firstLine && (depth > 0 || part !== CLOSING_FENCE)) feed(() => tokenizer.write(part));
    }
    yield* rows.splice(0);
  }
  feed(() => tokenizer.end());
  if (depth > 0) throw unreadable(`The JSON is cut off on line ${line}. Export it again.`);
}
