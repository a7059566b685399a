// The settings whose names depend on FOYER_OIDC_PROVIDERS: for corp, they are OIDC_CORP_ISSUER and so on.
import { z } from "zod";
import { isLoopback } from "./domains";
import type { Environment } from "./environment";
import { emailDomains, urlOf } from "./formats";
import { SECRET_SETTINGS, settingsSchema, type SettingProblem } from "./settings";

const issuer = urlOf(["http", "https"], "https://login.example.com")
  .refine((value) => !/[?#\s]|\/\/[^/]*@/.test(value), "must have no query, fragment or user name.")
  .refine(
    (value) => !value.includes("/.well-known/"),
    "must be the issuer itself. Remove /.well-known/ and what follows.",
  )
  .refine(
    (value) => /^https/i.test(value) || isLoopback(new URL(value).hostname),
    "must use https, except on localhost.",
  );

const oidcSchema = z.object({
  ISSUER: issuer.optional(),
  CLIENT_ID: z.string().optional(),
  CLIENT_SECRET: z.string().optional(),
  CLIENT_AUTH: z.enum(["basic", "post"], "must be basic or post.").optional(),
  NAME: z
    .string()
    .regex(/^\P{Cc}{1,40}$/u, "must be one line of at most 40 characters.")
    .optional(),
  TRUSTED_DOMAINS: emailDomains.default([]),
});

type Suffix = keyof typeof oidcSchema.shape;
export const OIDC_SUFFIXES = oidcSchema.keyof().options;

export interface OidcProviderSettings {
  id: string;
  name: string;
  issuer?: string;
  clientId?: string;
  clientSecret?: string;
  clientAuth?: "basic" | "post";
  trustedDomains: string[];
}

export const oidcSetting = (id: string, suffix: Suffix): string =>
  `OIDC_${id.toUpperCase().replaceAll("-", "_")}_${suffix}`;

function idsIn(environment: Environment): string[] {
  return settingsSchema.shape.FOYER_OIDC_PROVIDERS.safeParse(environment.FOYER_OIDC_PROVIDERS).data ?? [];
}

/** Every setting that the hub reads from this environment. */
export function settingNames(environment: Environment): string[] {
  const ofIssuers = idsIn(environment).flatMap((id) =>
    OIDC_SUFFIXES.map((suffix) => oidcSetting(id, suffix)),
  );
  return [...Object.keys(settingsSchema.shape), ...ofIssuers];
}

/** Those of them that may also be given as `NAME_FILE`. */
export function secretNames(environment: Environment): string[] {
  return [...SECRET_SETTINGS, ...idsIn(environment).map((id) => oidcSetting(id, "CLIENT_SECRET"))];
}

export function parseOidcProviders(values: Environment): {
  providers: OidcProviderSettings[];
  problems: SettingProblem[];
} {
  const providers: OidcProviderSettings[] = [];
  const problems: SettingProblem[] = [];
  for (const id of idsIn(values)) {
    const { data, error } = oidcSchema.safeParse(
      Object.fromEntries(OIDC_SUFFIXES.map((suffix) => [suffix, values[oidcSetting(id, suffix)]])),
    );
    for (const { path, message } of error?.issues ?? [])
      problems.push({ setting: oidcSetting(id, path[0] as Suffix), fix: message });
    if (!data) continue;
    providers.push({
      id,
      name: data.NAME ?? id.charAt(0).toUpperCase() + id.slice(1),
      issuer: data.ISSUER,
      clientId: data.CLIENT_ID,
      clientSecret: data.CLIENT_SECRET,
      clientAuth: data.CLIENT_AUTH,
      trustedDomains: data.TRUSTED_DOMAINS,
    });
  }
  return { providers, problems };
}
