import { existsSync, readFileSync } from "node:fs";
import path from "node:path";
import { stripVTControlCharacters } from "node:util";
import { z } from "zod";
import { log } from "@/lib/platform/process/log";
import { packageRoot } from "@/lib/platform/process/package-root";
import { StartupError } from "@/lib/platform/process/startup-error";

const MAX_MESSAGE_LENGTH = 500;
const CONSOLE_LEVELS = { debug: "debug", log: "debug", info: "debug", warn: "warn", error: "error" } as const;

/** Makes Next.js run the finished build and nothing else. These are the variables that its standalone server sets. */
export function pointNextAtBuild(): void {
  const manifest = path.join(packageRoot(), ".next/required-server-files.json");
  if (!existsSync(manifest)) throw new StartupError("The hub's pages are not built. Run: npm run build");
  const { config } = z
    .object({ config: z.looseObject({}) })
    .parse(JSON.parse(readFileSync(manifest, "utf8")));
  // Otherwise it would load a compiler to read next.config.ts.
  process.env.__NEXT_PRIVATE_STANDALONE_CONFIG = JSON.stringify(config);
  // Otherwise it would read .env again, by other rules than ours.
  process.env.__NEXT_PROCESSED_ENV = "true";
}

/** Turns what Next.js and Node print into log lines. Returns the function that undoes it for the console. */
export function logConsoleOutput(): () => void {
  const original = { ...console };
  for (const [method, level] of Object.entries(CONSOLE_LEVELS)) {
    const write = (...values: unknown[]): void => {
      const text = stripVTControlCharacters(values.filter((value) => typeof value === "string").join(" "));
      const error = values.find((value) => value instanceof Error);
      log()[level]({ source: "console", ...(error && { error }) }, text.trim().slice(0, MAX_MESSAGE_LENGTH));
    };
    Object.assign(console, { [method]: write });
  }
  process.removeAllListeners("warning");
  process.on("warning", ({ name, message }) =>
    log().warn({ source: name }, message.slice(0, MAX_MESSAGE_LENGTH)),
  );
  return () => void Object.assign(console, original);
}
