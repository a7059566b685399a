import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { afterAll, beforeAll } from "vitest";
import { Command, PROJECT } from "@/test/command";
import { createDatabase } from "@/test/database";
import { useHub } from "@/test/hub";
import { MINIMAL_SETTINGS } from "@/test/settings";
import { copyAsRecent, fixture, heldAt } from "./release";

/** Runs today's `foyer restore` on a new database. */
export async function restored(backup: string, secret = MINIMAL_SETTINGS.FOYER_SECRET) {
  const env = { ...MINIMAL_SETTINGS, FOYER_SECRET: secret, DATABASE_URL: await createDatabase() };
  const command = [process.execPath, path.join(PROJECT, "bin/foyer.js"), "restore", backup, "--json"];
  const { code, stdout, stderr } = await new Command(command, { cwd: path.dirname(backup), env }).ended;
  if (code !== 0) throw new Error(`The backup does not restore:\n${stdout}${stderr}`);
  return { url: env.DATABASE_URL, report: JSON.parse(stdout) };
}

/** Today's hub on the release's data. */
export function useUpgradedHub(release: string) {
  const held = heldAt(release);
  const settings = { FOYER_SECRET: held.secret, DATABASE_URL: "" };
  const scratch = { folder: "" };
  beforeAll(async () => {
    scratch.folder = mkdtempSync(path.join(tmpdir(), "foyer-upgrade-"));
    const backup = path.join(scratch.folder, "hub.backup");
    copyAsRecent(fixture(release, "hub.backup"), backup);
    settings.DATABASE_URL = (await restored(backup, held.secret)).url;
  });
  afterAll(() => rmSync(scratch.folder, { recursive: true }));
  const hub = useHub(settings);
  const browserWith = (cookies: Record<string, string>) =>
    Object.assign(hub.browser(), { cookies: new Map(Object.entries(cookies)) });
  return { hub, held, scratch, browserWith };
}
