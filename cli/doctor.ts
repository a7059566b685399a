import { existsSync } from "node:fs";
import path from "node:path";
import type { Command } from "commander";
import { readEnvironment } from "@/lib/platform/config/environment";
import { checkSettingsFile, compareWithFile } from "@/lib/operations/doctor/comparison";
import type { Finding } from "@/lib/platform/config/finding";
import { StartupError } from "@/lib/platform/process/startup-error";
import { report, type ReportOptions } from "./output";

interface DoctorOptions extends ReportOptions {
  offline?: boolean;
  envFile?: string;
  compare?: string;
}

export function addDoctorCommand(program: Command): void {
  program
    .command("doctor")
    .description("check the settings and everything that the hub depends on")
    .option("--offline", "skip every check that would leave this machine")
    .option("--env-file <file>", "read the settings from this file, and compare them with .env")
    .option("--compare <file>", "name the credentials that this file has and these settings lack")
    .option("--json", "print the findings as JSON")
    .action(async (options: DoctorOptions) => {
      const findings = await diagnose(options);
      const ok = findings.every(({ level }) => level !== "error");
      report(options, { ok, findings }, describe(findings));
      // A check that timed out may still hold a socket.
      process.stdout.write("", () => process.exit(ok ? 0 : 1));
    });
}

async function diagnose({ envFile, compare, offline }: DoctorOptions): Promise<Finding[]> {
  for (const file of [envFile, compare]) {
    if (file !== undefined && !existsSync(file)) throw new StartupError(`There is no file ${file}.`);
  }
  const [{ diagnoseFromOutside }, { commandEnvironment }, { log }] = await Promise.all([
    import("@/lib/operations/doctor/from-outside"),
    import("./with-hub"),
    import("@/lib/platform/process/log"),
  ]);
  log().level = "silent";
  const environment = envFile ? readEnvironment(envFile) : await commandEnvironment();
  const isOtherFile = envFile !== undefined && path.resolve(envFile) !== path.resolve(".env");
  const local = compare ?? (isOtherFile && existsSync(".env") ? ".env" : undefined);
  return [
    ...checkSettingsFile(envFile ?? ".env", process.env),
    ...(local ? compareWithFile(environment, local) : []),
    ...(await diagnoseFromOutside(environment, { offline })),
  ];
}

function describe(findings: Finding[]): string {
  const width = Math.max(...findings.map(({ check }) => check.length));
  const lines = findings.flatMap(({ level, check, cause, fix }) => {
    const label = `${level.padEnd("warning".length)}  ${check.padEnd(width)}  `;
    return [label + cause, ...(fix ? [`${" ".repeat(label.length)}Fix: ${fix}`] : [])];
  });
  const count = (level: Finding["level"]): number => findings.filter((each) => each.level === level).length;
  return `${lines.join("\n")}\n\nErrors: ${count("error")}. Warnings: ${count("warning")}. Not known: ${count("unknown")}.`;
}
