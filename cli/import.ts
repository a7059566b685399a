import { Option, type Command } from "commander";
import type { ImportFlags } from "./import-action";

export function addImportCommand(program: Command): void {
  program
    .command("import <file>")
    .description("bring users in from `wp user list` JSON or CSV, or from a CSV with an email column")
    .option("--site <site>", "give them the file's roles on this site (a slug or a host)")
    .option("--role <theirs=ours>", "rename a role; repeat it for more", (rename, all: string[] = []) => [
      ...all,
      rename,
    ])
    .option("--verified", "count their addresses as verified, so that providers link to them unasked")
    .option("--dry-run", "report what would happen, and change nothing")
    .option("--encoding <name>", "the file's code page, such as windows-1250")
    .addOption(new Option("--date-order <order>", "how to read 01/02/2024").choices(["dmy", "mdy"]))
    .option("--json", "print the report as JSON")
    .addHelpText(
      "after",
      `
An existing account is never changed, so a run can be repeated, or resumed after an interruption.

Example:
  wp user list --format=json \\
    --fields=user_login,display_name,user_email,user_registered,roles,user_pass > users.json
  foyer import users.json --site blog --dry-run`,
    )
    .action(async (file: string, flags: ImportFlags) =>
      (await import("./import-action")).runImport(file, flags),
    );
}
