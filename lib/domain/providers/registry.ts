import { config } from "@/lib/platform/config/config";
import type { Settings } from "@/lib/platform/config/settings";
import { apple } from "./apple/provider";
import { github } from "./github";
import { google } from "./google/provider";
import { microsoft } from "./microsoft";
import { openIdIssuer } from "./openid-issuer";
import { isUsable, type Provider } from "./provider";

const BUILT_IN = [google, apple, microsoft, github];

const bySettings = new WeakMap<Settings, Provider[]>();

/** Every provider, set up or not, in the order of their buttons. */
export function providers(): Provider[] {
  const settings = config();
  let all = bySettings.get(settings);
  if (!all) {
    all = [...BUILT_IN.map((describe) => describe(settings)), ...settings.oidcProviders.map(openIdIssuer)];
    bySettings.set(settings, all);
  }
  return all;
}

export function findProvider(id: string | undefined): Provider | undefined {
  return providers().find((provider) => provider.id === id);
}

/** An identity outlives its provider's settings, and is then known by the id alone. */
export function providerName(id: string): string {
  return findProvider(id)?.name ?? id;
}

/** Those that have a button, enabled or not. */
export function shownProviders(): Provider[] {
  return providers().filter(
    (provider) => isUsable(provider) || (provider.isWanted && provider.explainsMissingSettings),
  );
}

/** Whether the provider, as it is set up today, could ever present this subject. */
export function issuesSubject({ provider, subject }: { provider: string; subject: string }): boolean {
  return findProvider(provider)?.issuesSubject?.(subject) ?? true;
}

/** False once the settings have dropped the identity's provider, or the issuer or tenant that it came from. */
export function isOffered(identity: { provider: string; subject: string }): boolean {
  const provider = findProvider(identity.provider);
  return !!provider && isUsable(provider) && issuesSubject(identity);
}

export function mayComeWithoutAddress({ method }: { method: string }): boolean {
  return findProvider(method)?.withoutAddress === "confirm-by-mail";
}
