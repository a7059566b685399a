import { writeFileSync } from "node:fs";
import { expect, it, onTestFinished, vi } from "vitest";
import { demoEnvironment } from "@/demo/settings";
import type { Environment } from "@/lib/platform/config/environment";
import { scratchFolder } from "@/test/command";
import { commandEnvironment } from "./with-hub";

const DEMO = "http://id.foyer.localhost:4100";
const REAL = "https://id.example.com";

it.each<[Environment, string, string]>([
  [{}, "", "the demo at 3000"],
  [{ FOYER_ORIGIN: DEMO }, "", "the demo at 4100"],
  [{ FOYER_ORIGIN: `${DEMO}/`, PORT: "8080" }, "FOYER_SECRET=the-demos", "the demo at 4100"],
  [{}, `FOYER_ORIGIN=${DEMO}`, "the demo at 4100"],
  [{ FOYER_ORIGIN: REAL }, "", "the demo at 3000, saying so"],
  [{ FOYER_ORIGIN: REAL }, "FOYER_SECRET=a-hubs", REAL],
  [{ FOYER_ORIGIN: REAL, DATABASE_URL: "postgres://db/foyer" }, "", REAL],
  [{}, `FOYER_ORIGIN=${REAL}\nFOYER_SECRET_FILE=secret`, REAL],
  [{}, `FOYER_ORIGIN=${DEMO}\nFOYER_SECRET=a-hubs`, DEMO],
])("beside a demo's data, with %j and the .env %j, commands act on %s", async (exported, file, expected) => {
  const { env } = process;
  const cwd = process.cwd();
  const notice = vi.spyOn(console, "error").mockReturnValue();
  process.chdir(scratchFolder());
  process.env = exported as NodeJS.ProcessEnv;
  onTestFinished(() => {
    process.env = env;
    process.chdir(cwd);
    notice.mockRestore();
  });
  demoEnvironment({}, 25);
  writeFileSync(".env", file);

  const { FOYER_SIMULATOR_URL, FOYER_ORIGIN, PORT } = await commandEnvironment();
  const target = FOYER_SIMULATOR_URL ? `the demo at ${PORT}` : FOYER_ORIGIN;
  expect(target + (notice.mock.calls.length > 0 ? ", saying so" : "")).toBe(expected);
});
