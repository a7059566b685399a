import { execSync } from "node:child_process";
import { existsSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { chromium } from "@playwright/test";

export function findProgram(...names: string[]): string | undefined {
  const folders = [...(process.env.PATH ?? "").split(path.delimiter), "/usr/sbin"];
  return names
    .flatMap((name) => folders.map((folder) => path.join(folder, name)))
    .find((file) => existsSync(file));
}

/** The Chromium that CHROMIUM_PATH names, or else one on PATH, or else Playwright's own. */
export function findChromium(): string | undefined {
  const chosen = process.env.CHROMIUM_PATH;
  if (chosen && !existsSync(chosen)) throw new Error(`CHROMIUM_PATH names no file: ${chosen}`);
  return (
    chosen ||
    (findProgram("chromium", "chromium-browser", "google-chrome") ??
      [chromium.executablePath()].find(existsSync))
  );
}

export function canInstallDebianPackages(): boolean {
  return process.getuid?.() === 0 && findProgram("apt-get") !== undefined;
}

export function installDebianPackages(...names: string[]): void {
  execSync(`apt-get update -qq && apt-get install -y -qq --no-install-recommends ${names.join(" ")}`, {
    stdio: "inherit",
    env: { ...process.env, DEBIAN_FRONTEND: "noninteractive" },
  });
}

/** Debian's scripts ask this program before they start a service, and 101 means no. */
const SERVICE_POLICY = "/usr/sbin/policy-rc.d";

/** For a server that the tests start themselves: it must not take port 80, now or at the next boot. */
export function installDebianServer(name: string, service: string): void {
  const hasOwnPolicy = existsSync(SERVICE_POLICY);
  if (!hasOwnPolicy) writeFileSync(SERVICE_POLICY, "#!/bin/sh\nexit 101\n", { mode: 0o755 });
  try {
    installDebianPackages(name);
  } finally {
    if (!hasOwnPolicy) rmSync(SERVICE_POLICY);
  }
  if (existsSync("/run/systemd/system")) execSync(`systemctl disable --now ${service}`, { stdio: "inherit" });
}
