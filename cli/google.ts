import type { Command } from "commander";
import { hubCommands } from "./hub-command";

export function addGoogleEventsCommands(program: Command): void {
  const parent = program
    .command("google-events")
    .description("manage the stream of Google's security events (Cross-Account Protection)");
  const add = hubCommands(parent, () => import("./google-actions"));
  const command: typeof add = (...definition) =>
    add(...definition).requiredOption("--key-file <file>", "a service account's JSON key, which is not kept");

  command("register", "have Google send its events to this hub", "register").option(
    "--replace",
    "take the stream over from another address",
  );
  command("show", "show what is registered with Google", "show");
  command("test", "ask for a test event, and wait until the hub has it", "test").option(
    "--wait <seconds>",
    "how long to wait",
    "60",
  );
  command("disable", "switch the stream off; Google keeps no events meanwhile", "disable");
}
