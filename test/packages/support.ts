import { chmodSync, mkdirSync, writeFileSync } from "node:fs";
import path from "node:path";
import { expect, onTestFinished } from "vitest";
import { freePorts } from "@/e2e/support/program";
import { Client } from "@/test/client";
import { Command, PROJECT, scratchFolder, type CommandOptions } from "@/test/command";
import { Simulated } from "@/test/simulated";

// How this machine reaches its registry, without what `npm run` adds about this project.
const NETWORK_SETTINGS =
  /^(npm_config_(registry|cache|userconfig|cafile|.*proxy)|.*_proxy|NODE_EXTRA_CA_CERTS)$/i;
const npmEnvironment = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => NETWORK_SETTINGS.test(name)),
);

export async function run(cwd: string, ...command: string[]) {
  const env = { ...npmEnvironment, NEXT_TELEMETRY_DISABLED: "1", npm_config_update_notifier: "false" };
  const { code, stdout, stderr } = await background(command, { cwd, env }).ended;
  if (code !== 0) throw new Error(`${command.join(" ")} failed:\n${stdout}${stderr}`);
  return stdout;
}

export function background(command: string[], options: CommandOptions) {
  const started = new Command(command, options);
  onTestFinished(async () => void (await started.stop()));
  return started;
}

export async function pack(...options: string[]) {
  const folder = scratchFolder();
  const output = await run(PROJECT, "npm", "pack", "--silent", "--pack-destination", folder, ...options);
  return path.join(folder, output.trim().split("\n").at(-1)!);
}

/** A new project with nothing in it but `files` and what `npm install` makes of `args`. */
export async function projectWith(args: string[], files: Record<string, string> = {}) {
  const folder = scratchFolder();
  chmodSync(folder, 0o755);
  for (const [name, content] of Object.entries({ "package.json": '{"type":"module"}', ...files })) {
    mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    writeFileSync(path.join(folder, name), content);
  }
  await run(folder, "npm", "install", "--prefer-offline", "--no-audit", "--no-fund", ...args);
  return folder;
}

export async function startDemo(foyer: string[], options: CommandOptions) {
  const port = await freePorts();
  const command = background([...foyer, "demo"], { ...options, env: { ...options.env, PORT: String(port) } });
  await command.printed(/^Ready/m);
  return { port, origin: `http://id.foyer.localhost:${port}`, simulated: new Simulated(port + 2) };
}

/** Signs a new person in with Google, and sees the pages that go with it. */
export async function signIn(hub: { port: number; origin: string; simulated: Simulated }) {
  const browser = new Client(hub.port, hub.origin);
  const login = await browser.get("/login");
  const assets = [/\/_next\/static\/[^"]+\.js/.exec(login.text)![0], "/foyer.css", "/foyer.js"];
  for (const asset of assets) expect((await browser.get(asset)).status).toBe(200);

  const { user } = (await hub.simulated.pressGoogleButton(browser)).json;
  expect((await browser.get("/account")).text).toContain(user.email);
  return Object.assign(browser, { user });
}
