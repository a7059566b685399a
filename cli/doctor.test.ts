import { readdirSync, writeFileSync } from "node:fs";
import path from "node:path";
import { expect, it } from "vitest";
import type { Environment } from "@/lib/platform/config/environment";
import { foyer, scratchFolder } from "@/test/command";

const PRODUCTION = {
  FOYER_ORIGIN: "https://id.example.com",
  FOYER_SECRET: "f3a9c1d27be84605a1b2c3d4e5f60718",
};
const PRODUCTION_FILE = `FOYER_ORIGIN=${PRODUCTION.FOYER_ORIGIN}\nFOYER_SECRET=${PRODUCTION.FOYER_SECRET}\n`;
const LOCAL_FILE = "GOOGLE_OAUTH_CLIENT_ID=1-a.apps.googleusercontent.com\n";

async function doctor(args: string[], files: Record<string, string | Buffer>, env?: Environment) {
  const cwd = scratchFolder();
  for (const [name, content] of Object.entries(files))
    writeFileSync(path.join(cwd, name), content, { mode: 0o600 });
  const result = await foyer(["doctor", "--offline", ...args], { cwd, env }).ended;
  expect(readdirSync(cwd).sort()).toEqual(Object.keys(files).sort());
  return result;
}

it("exits 0 on warnings, and prints JSON when asked", async () => {
  const { code, stdout } = await doctor(["--json"], { ".env": PRODUCTION_FILE });
  expect(code).toBe(0);
  expect(JSON.parse(stdout)).toMatchObject({
    ok: true,
    findings: expect.arrayContaining([expect.objectContaining({ check: "smtp", level: "warning" })]),
  });
});

it("exits 1 with cause and fix where there are no settings at all", async () => {
  const { code, stdout } = await doctor([], {});
  expect(code).toBe(1);
  expect(stdout).toMatch(/error +settings +.*FOYER_ORIGIN\.\n +Fix: FOYER_ORIGIN is missing/);
});

it("names a credential that the local file has and production lacks", async () => {
  const compared = await doctor(["--compare", "local.env"], { "local.env": LOCAL_FILE }, PRODUCTION);
  expect(compared.stdout).toMatch(/error .*GOOGLE_OAUTH_CLIENT_ID is set in local.env and absent here/);

  const files = { ".env": LOCAL_FILE, "production.env": Buffer.from(`\ufeff${PRODUCTION_FILE}`, "utf16le") };
  const { stdout } = await doctor(["--env-file", "production.env"], files);
  expect(stdout).toMatch(/error .*GOOGLE_OAUTH_CLIENT_ID is set in .env and absent here/);
  expect(stdout).toContain("Every setting is valid.");
});

it("names a credential that only an undeployed .env supplies, or that the environment blanks", async () => {
  expect((await doctor([], { ".env": LOCAL_FILE }, PRODUCTION)).stdout).toContain(
    "only in .env: GOOGLE_OAUTH_CLIENT_ID",
  );
  const blanked = await doctor([], { ".env": PRODUCTION_FILE + LOCAL_FILE }, { GOOGLE_OAUTH_CLIENT_ID: "" });
  expect(blanked.stdout).toContain("overrides it with an empty value");
});
