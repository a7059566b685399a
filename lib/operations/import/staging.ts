import type pg from "pg";
import { normalizeEmail } from "@/lib/domain/users/email";
import { DateOrderEvidence, type DateOrder } from "./dates";
import type { UserFile } from "./file";
import { ROLE_ONLY_CODES, Skip, type Remark } from "./problems";
import { parseRow, type RowRules } from "./row";
import type { SubjectSource } from "./subjects";

// The whole file goes into a temporary table first. PostgreSQL then finds the duplicates and holds the report,
// so memory does not grow with the file, and a fault on the last line is found before the first user is written.

export const BATCH_ROWS = 2000;

export interface ReportedRow extends Remark {
  line: number;
  /** Counts users from 1. WP-CLI writes all of its JSON on one line. */
  row: number;
  email: string | null;
}

// Behind a pooler the table outlives the import's connection.
export const DROP_STAGED = "DROP TABLE IF EXISTS pg_temp.import_row";

const createTable = (sources: SubjectSource[]): string => `
  ${DROP_STAGED};
  CREATE TEMPORARY TABLE import_row (
    "row" int PRIMARY KEY, line int NOT NULL, email text, username text, name text, role text, hash text,
    ${sources.map(({ field }) => `${field} text,`).join(" ")} dmy float8, mdy float8, code text, reason text)`;

export interface Staged {
  count: number;
  dateOrder: DateOrder;
  /** Only those for which the file has a column, so that the others cost nothing. */
  sources: SubjectSource[];
}

const skipRepeats = (column: string): string => `
  UPDATE import_row SET code = 'duplicate', reason = format('Line %s (row %s) has the same %s.', first_line, first_row, $1::text)
  FROM (SELECT "row" AS later_row, first_value("row") OVER same AS first_row, first_value(line) OVER same AS first_line
        FROM import_row WHERE code IS NULL AND ${column} IS NOT NULL
        WINDOW same AS (PARTITION BY ${column} COLLATE "C" ORDER BY "row")) repeats
  WHERE "row" = later_row AND later_row <> first_row`;

export async function stageRows(
  client: pg.Client,
  { rows, fields }: UserFile,
  rules: RowRules,
): Promise<Staged> {
  await client.query(createTable(rules.sources));
  const evidence = new DateOrderEvidence();
  const batch: object[] = [];
  const flush = (): Promise<unknown> =>
    client.query("INSERT INTO import_row SELECT * FROM json_populate_recordset(NULL::import_row, $1)", [
      JSON.stringify(batch.splice(0)),
    ]);

  let row = 0;
  for await (const { line, cells, skip } of rows) {
    const user = skip ?? parseRow(cells, rules);
    if (!(user instanceof Skip)) evidence.weigh(user, line, cells.date ?? "");
    batch.push({
      row: ++row,
      line,
      ...(user instanceof Skip && { email: normalizeEmail(cells.email) }),
      ...user,
    });
    if (batch.length === BATCH_ROWS) await flush();
  }
  await flush();
  const dateOrder = evidence.settle();

  await client.query("ANALYZE import_row");
  const sources = rules.sources.filter(({ field }) => fields.has(field));
  for (const column of ["email", "username"]) await client.query(skipRepeats(column), [column]);
  for (const { field, name } of sources) await client.query(skipRepeats(field), [`${name} subject`]);
  return { count: row, dateOrder, sources };
}

export async function markRows(client: pg.Client, remarks: (Remark & { row: number })[]): Promise<void> {
  if (remarks.length === 0) return;
  await client.query(
    `UPDATE import_row r SET code = skip.code, reason = skip.reason
     FROM json_populate_recordset(NULL::import_row, $1) skip WHERE r."row" = skip."row"`,
    [JSON.stringify(remarks)],
  );
}

export async function* readReported(
  client: pg.Client,
  which: "skipped" | "role-only",
): AsyncGenerator<ReportedRow[]> {
  for (let after: number | undefined = 0; after !== undefined;) {
    const { rows }: { rows: ReportedRow[] } = await client.query(
      `SELECT line, "row", email, code, reason FROM import_row
       WHERE (code = ANY ($2)) = $3 AND "row" > $1 ORDER BY "row" LIMIT ${BATCH_ROWS}`,
      [after, ROLE_ONLY_CODES, which === "role-only"],
    );
    if (rows.length > 0) yield rows;
    after = rows.at(-1)?.row;
  }
}
