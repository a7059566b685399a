import { once } from "node:events";
import { COMMAND_LINE } from "@/lib/domain/access/authority";
import type { DateOrder } from "@/lib/operations/import/dates";
import { importUsers, type ImportSummary } from "@/lib/operations/import/run";
import type { ReportedRow } from "@/lib/operations/import/staging";
import { sites } from "@/lib/domain/network/directory";
import { progressBar } from "./import-progress";
import { printable } from "./output";
import { withHub } from "./with-hub";

export interface ImportFlags {
  site?: string;
  role?: string[];
  verified?: boolean;
  dryRun?: boolean;
  encoding?: string;
  dateOrder?: DateOrder;
  json?: boolean;
}

type Pages = AsyncIterable<ReportedRow[]>;

async function* asJsonList(name: string, pages: Pages): AsyncGenerator<string> {
  yield `,\n  "${name}": [`;
  let separator = "";
  for await (const page of pages) {
    yield separator + page.map((row) => `\n    ${JSON.stringify(row)}`).join(",");
    separator = ",";
  }
  yield `${separator && "\n  "}]`;
}

async function* asJson(summary: ImportSummary, skippedRows: Pages, roleOnly: Pages): AsyncGenerator<string> {
  yield JSON.stringify(summary, null, 2).replace(/\n\}$/, "");
  yield* asJsonList("skippedRows", skippedRows);
  yield* asJsonList("roleOnlyRows", roleOnly);
  yield "\n}\n";
}

async function* asLines(opening: string, pages: Pages): AsyncGenerator<string> {
  for await (const page of pages) {
    const lines = page.map(
      ({ line, row, email, reason }) =>
        `${opening} line ${line} (row ${row}${email ? `, ${email}` : ""}): ${reason}\n`,
    );
    yield printable(lines.join(""));
  }
}

async function* asText(summary: ImportSummary, skippedRows: Pages, roleOnly: Pages): AsyncGenerator<string> {
  yield* asLines("Skipped", skippedRows);
  yield* asLines("Only the role of", roleOnly);
  const { dryRun, rows, created, unchanged, joined, waiting, skipped, ignoredColumns, notes } = summary;
  const lines = [
    ...notes,
    ignoredColumns.length > 0 && `Columns that were not read: ${ignoredColumns.join(", ")}.`,
    `Rows: ${rows}. ${dryRun ? "To create" : "Created"}: ${created}. There already: ${unchanged}. Skipped: ${skipped}.`,
    joined > 0 && `Existing users who ${dryRun ? "would join" : "joined"} the site: ${joined}.`,
    waiting > 0 && `Roles that ${dryRun ? "would wait" : "wait"} until an address is proved: ${waiting}.`,
    dryRun && "This was a dry run, so nothing was changed.",
  ];
  yield printable(`${lines.filter(Boolean).join("\n")}\n`);
}

export async function runImport(file: string, flags: ImportFlags): Promise<void> {
  const bar = progressBar(process.stderr);
  process.stdout.on("error", () => undefined);
  await withHub(() => {
    const options = {
      site: flags.site === undefined ? undefined : sites().require(flags.site),
      roleRenames: flags.role,
      isVerified: flags.verified,
      isDryRun: flags.dryRun,
      encoding: flags.encoding,
      dateOrder: flags.dateOrder,
      onProgress: bar.show,
    };
    return importUsers(COMMAND_LINE, file, options, async (summary, skipped, roleOnly) => {
      bar.clear();
      if (summary.skipped === summary.rows) process.exitCode = 1;
      for await (const text of (flags.json ? asJson : asText)(summary, skipped, roleOnly)) {
        if (!process.stdout.write(text)) await once(process.stdout, "drain");
      }
    }).catch((error: unknown) => {
      // A reader such as `head` has seen enough.
      if ((error as NodeJS.ErrnoException).code !== "EPIPE") throw error;
    });
  }).finally(bar.clear);
}
