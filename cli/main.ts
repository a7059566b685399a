#!/usr/bin/env node
import { Command } from "commander";
import { explainFailure } from "@/lib/process/startup-error";
import { version } from "@/package.json";

const program = new Command("foyer")
  .description("A self-hosted sign-in hub for a network of sites.")
  .version(version);

program
  .command("start")
  .description("migrate the database and serve the hub")
  .action(async () => (await import("@/server/serve")).serve({ dev: false }));

program
  .command("demo")
  .description("run a demo network on this machine, with simulated Google and Apple")
  .option("--dev", "reload pages as they are edited (in a checkout)", false)
  .action(async ({ dev }: { dev: boolean }) => {
    await (await import("@/demo/run")).runDemo({ dev });
    process.exit(0);
  });

await program.parseAsync().catch((error: unknown) => {
  console.error(explainFailure(error));
  process.exit(1);
});
