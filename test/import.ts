import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { afterAll } from "vitest";
import { COMMAND_LINE } from "@/lib/domain/access/authority";
import { importUsers, type ImportOptions } from "@/lib/operations/import/run";

export const fixture = (name: string) =>
  path.join(import.meta.dirname, "../lib/operations/import/fixtures", name);

/** Returns a function that saves content as a file, which lasts until the end of the test file. */
export function useScratchFiles() {
  const folder = mkdtempSync(path.join(tmpdir(), "foyer-import-"));
  afterAll(() => rmSync(folder, { recursive: true }));
  let count = 0;
  return (content: string | Buffer) => {
    const file = path.join(folder, `users-${++count}`);
    writeFileSync(file, content);
    return file;
  };
}

export function importFile(file: string, options: ImportOptions = {}) {
  return importUsers(COMMAND_LINE, file, options, async (summary, pages, roleOnlyPages) => {
    const skippedRows = [];
    for await (const page of pages) skippedRows.push(...page);
    const roleOnlyRows = [];
    for await (const page of roleOnlyPages) roleOnlyRows.push(...page);
    return { ...summary, skippedRows, roleOnlyRows };
  });
}
