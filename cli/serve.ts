import type { Command } from "commander";

export function addServeCommands(program: Command): void {
  program
    .command("start")
    .description("migrate the database and serve the hub")
    .action(async () => (await import("@/server/serve")).serve({ dev: false }));

  program
    .command("demo")
    .description("run a demo network on this machine, with simulated providers")
    .option("--dev", "reload pages as they are edited (in a checkout)", false)
    .action(async ({ dev }: { dev: boolean }) => {
      await (await import("@/demo/run")).runDemo({ dev });
      process.exit(0);
    });
}
