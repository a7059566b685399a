import { Command } from "commander";
import { vi } from "vitest";
import { currentSites } from "@/lib/domain/network/directory";
import { settled } from "./site-api";

// The test's hub has the database open already, and must keep it.
vi.mock("@/cli/with-hub", () => ({
  withHub: async (work: () => Promise<unknown>) => {
    const { notices } = await import("@/lib/platform/db/notices");
    await notices().settle();
    // A real command hears no notices, and so reads the sites anew each time.
    const arriving = vi.spyOn(notices(), "areArriving").mockReturnValue(false);
    await currentSites();
    return work().finally(() => arriving.mockRestore());
  },
}));

/** Runs command lines on the test's hub without the cost of a process each, and returns what they print. */
export function commandsOf(addCommands: (program: Command) => void) {
  async function text(...args: string[]): Promise<string> {
    const program = new Command().exitOverride().configureOutput({ writeErr: () => undefined });
    addCommands(program);
    const log = vi.spyOn(console, "log").mockImplementation(() => undefined);
    try {
      await settled(program.parseAsync(args, { from: "user" }));
      return log.mock.calls.join("\n");
    } finally {
      log.mockRestore();
      process.exitCode = undefined;
    }
  }
  return { text, json: async (...args: string[]) => JSON.parse(await text(...args, "--json")) };
}
