import { randomInt } from "node:crypto";
import { mkdtempSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { freePort } from "@/lib/platform/process/listen";
import { Command } from "@/test/process-group";

export type Settings = Record<string, string>;

export const inProject = (file: string) => path.resolve(import.meta.dirname, "../..", file);

/** A folder that is removed at the end of the run. */
export const temporaryFolder = () => mkdtempSync(path.join(process.env.E2E_FOLDER ?? tmpdir(), "foyer-"));

/** The first of three free ports in a row, below the range from which systems hand out their own. */
export async function freePorts(): Promise<number> {
  for (let tries = 0; tries < 50; tries++) {
    const port = 12_000 + 3 * randomInt(6000);
    const checks = await Promise.allSettled([0, 1, 2].map((offset) => freePort(port + offset)));
    if (checks.every(({ status }) => status === "fulfilled")) return port;
  }
  throw new Error("Found no three free ports in a row.");
}

/** One of the project's Node programs, in an empty folder. */
export class Program extends Command {
  constructor([file, ...args]: string[], settings: Settings) {
    // As under npm, a demo then stops by itself if the test that started it is killed.
    const env = { npm_lifecycle_event: "test", ...settings };
    super([process.execPath, inProject(file!), ...args], { cwd: temporaryFolder(), env });
  }
}
