import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { expect, it } from "vitest";
import { leavesTlsOpen } from "@/lib/domain/mail/smtp-url";
import { findProgram } from "@/scripts/programs";
import { scratchFolder } from "./command";

const [, unit = ""] = /```ini\n([^`]+)```/.exec(readFileSync("docs/deployment.md", "utf8")) ?? [];
const analyze = findProgram("systemd-analyze");

it("has a systemd unit that waits for the network and outlasts a database that starts late", () => {
  expect(unit).toMatch(/^Wants=network-online\.target\nAfter=network-online\.target/m);
  // By default systemd gives up after five starts in 10 s.
  expect(Number(/^RestartSec=(\d+)$/m.exec(unit)?.[1])).toBeGreaterThan(2);
});

it.skipIf(!analyze)("has a unit that systemd accepts", () => {
  const file = path.join(scratchFolder(), "foyer.service");
  writeFileSync(file, unit.replace(/^ExecStart=\S+/m, `ExecStart=${process.execPath}`));
  const { status, stderr } = spawnSync(analyze!, ["verify", file], { encoding: "utf8" });
  expect([status, stderr]).toEqual([0, expect.not.stringContaining("foyer.service")]);
});

it.each(["docs/mail.md", "docs/settings.md", ".env.example"])(
  "gives no SMTP URL in %s that could expose a password",
  (file) => {
    const urls = readFileSync(file, "utf8").match(/smtps?:\/\/[^\s"`]+/g) ?? [];
    expect(urls).not.toEqual([]);
    expect(urls.filter(leavesTlsOpen)).toEqual([]);
  },
);
