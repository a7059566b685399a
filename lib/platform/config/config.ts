import { readFileSync } from "node:fs";
import { shared } from "@/lib/platform/process/shared";
import { StartupError } from "@/lib/platform/process/startup-error";
import { findConflicts } from "./conflicts";
import { findCutValues, readEnvironment, type Environment } from "./environment";
import { parseOidcProviders, secretNames, settingNames } from "./oidc-providers";
import { settingsSchema, type SettingProblem, type Settings } from "./settings";

export type SettingsResult =
  { settings: Settings; problems: [] } | { settings?: never; problems: SettingProblem[] };

export function parseSettings(environment: Environment): SettingsResult {
  const values: Environment = {};
  for (const name of settingNames(environment)) values[name] = environment[name]?.trim() || undefined;

  const problems: SettingProblem[] = [];
  for (const name of secretNames(environment)) {
    const setting = `${name}_FILE`;
    const file = environment[setting]?.trim();
    if (!file) continue;
    if (values[name]) problems.push({ setting, fix: `is set, and so is ${name}. Keep one of them.` });
    try {
      values[name] = readFileSync(/* turbopackIgnore: true */ file, "utf8").trim();
      if (!values[name]) problems.push({ setting, fix: "names an empty file. Put the value into it." });
    } catch {
      problems.push({ setting, fix: "names a file that cannot be read. Check its path and permissions." });
    }
  }

  const parsed = settingsSchema.safeParse(values);
  const oidc = parseOidcProviders(values);
  const settings = parsed.data && { ...parsed.data, oidcProviders: oidc.providers };
  problems.push(...oidc.problems, ...(settings ? findConflicts(settings) : []));
  for (const issue of parsed.error?.issues ?? []) {
    problems.push({ setting: String(issue.path[0]), fix: issue.message });
  }
  return settings && problems.length === 0 ? { settings, problems: [] } : { problems };
}

const current = shared("config", (): { settings?: Settings } => ({}));

/** Validates the settings and makes them the process's own. */
export function loadConfig(environment: Environment = readEnvironment()): Settings {
  const { settings, problems } = parseSettings(environment);
  if (!settings) {
    const lines = problems.map(({ setting, fix }) => `  ${setting} ${fix}`);
    const cuts = findCutValues(".env", environment).map(({ cause, fix }) => `  ${cause} ${fix}`);
    throw new StartupError(["Foyer cannot start with these settings:", ...lines, ...cuts].join("\n"));
  }
  return (current().settings = settings);
}

export function config(): Settings {
  return current().settings ?? loadConfig();
}
