import type { Command } from "commander";
import { report } from "./output";

/** One result, as --json prints it and as a person reads it. */
export interface Outcome {
  value: unknown;
  text: string;
}

/** Takes the command's arguments, and then its options. */
type Action = (...input: never[]) => Promise<Outcome> | Outcome;

/**
 * Returns a function that adds commands to `parent`, each of which runs one of `load`'s exports on the hub's
 * database. Nothing is loaded before then, so that other commands and --help start fast.
 */
export function hubCommands<Name extends string>(
  parent: Command,
  load: () => Promise<Record<Name, Action>>,
): (usage: string, description: string, action: Name) => Command {
  return (usage, description, action) =>
    parent
      .command(usage)
      .description(description)
      .option("--json", "print the result as JSON")
      .action(async function (this: Command, ...input: unknown[]) {
        const [{ withHub }, actions] = await Promise.all([import("./with-hub"), load()]);
        const { value, text } = await withHub(async () => actions[action](...(input as never[])));
        report(this.opts(), value, text);
      });
}
