import { existsSync, statSync } from "node:fs";
import { findCutValues, readEnvironment, type Environment } from "@/lib/platform/config/environment";
import { secretNames, settingNames } from "@/lib/platform/config/oidc-providers";
import { findingsOf, type Finding } from "@/lib/platform/config/finding";

const { ok, warning, error } = findingsOf("environment");

const credentialsIn = (environment: Environment): string[] => [
  ...settingNames(environment).filter((name) => /_IDS?$/.test(name)),
  ...secretNames(environment),
];

const has = (environment: Environment, name: string): boolean =>
  Boolean(environment[name]?.trim() || environment[`${name}_FILE`]?.trim());

const onlyIn = (one: Environment, other: Environment): string[] =>
  credentialsIn(one).filter((name) => has(one, name) && !has(other, name));

/** The settings under examination against those of another place, usually a developer's machine. */
export function compareWithFile(examined: Environment, file: string): Finding[] {
  const local = readEnvironment(file, {});
  const findings = onlyIn(local, examined).map((name) =>
    // Production may well use the embedded database where a developer does not.
    (name.startsWith("DATABASE_") ? warning : error)(
      `${name} is set in ${file} and absent here, so what works there will not work here.`,
      `Set ${name} in this environment too, and restart the hub.`,
    ),
  );
  const isAnotherHub = has(local, "FOYER_ORIGIN") && local.FOYER_ORIGIN !== examined.FOYER_ORIGIN;
  if (isAnotherHub && local.FOYER_SECRET && local.FOYER_SECRET === examined.FOYER_SECRET) {
    findings.push(
      warning(
        `The hub in ${file} has the same FOYER_SECRET as this one.`,
        "Give each hub its own; docs/deployment.md shows how to rotate a secret.",
      ),
    );
  }
  return findings.length > 0 ? findings : [ok(`Every credential in ${file} is set here too.`)];
}

/** The settings file against the process's environment, which wins over it. */
export function checkSettingsFile(file: string, processEnvironment: Environment): Finding[] {
  if (!existsSync(file) || !statSync(file).isFile()) return [];
  const written = readEnvironment(file, {});
  const findings = findCutValues(file, readEnvironment(file, processEnvironment)).map(({ cause, fix }) =>
    warning(cause, fix),
  );

  const blanked = onlyIn(written, { ...written, ...processEnvironment });
  for (const name of blanked) {
    findings.push(
      error(
        `${name} is set in ${file}, but the environment overrides it with an empty value.`,
        `Unset ${name} in the environment, or give it the value there.`,
      ),
    );
  }
  const fileOnly = onlyIn(written, processEnvironment).filter((name) => !blanked.includes(name));
  if (has(processEnvironment, "FOYER_ORIGIN") && fileOnly.length > 0) {
    findings.push(
      warning(
        `The hub is set up by its environment, but these are only in ${file}: ${fileOnly.join(", ")}.`,
        `${file} is in neither git nor an image. Set them in the environment too, or production will lack them.`,
      ),
    );
  }
  const holdsSecrets = secretNames(written).some((name) => written[name]);
  if (holdsSecrets && process.platform !== "win32" && statSync(file).mode & 0o004) {
    findings.push(
      warning(`Everyone on this machine can read the secrets in ${file}.`, `Run: chmod 600 ${file}`),
    );
  }
  return findings;
}
