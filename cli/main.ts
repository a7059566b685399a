#!/usr/bin/env node
import { Command } from "commander";
import { version } from "@/package.json";
import { addBackupCommands } from "./backup";
import { addDoctorCommand } from "./doctor";
import { addGoogleEventsCommands } from "./google";
import { addInitCommand } from "./init";
import { addImportCommand } from "./import";
import { reportFailure } from "./output";
import { addServeCommands } from "./serve";
import { addSitesCommands } from "./sites";
import { addUsersCommands } from "./users";

const program = new Command("foyer")
  .description("A self-hosted sign-in hub for a network of sites.")
  .version(version);

addServeCommands(program);
addInitCommand(program);
addDoctorCommand(program);
addUsersCommands(program);
addSitesCommands(program);
addBackupCommands(program);
addImportCommand(program);
addGoogleEventsCommands(program);

await program.parseAsync().catch((error: unknown) => {
  reportFailure(error, { json: process.argv.includes("--json") });
  // After the output has drained: a failed start can leave servers open.
  process.stdout.write("", () => process.exit(1));
});
