import { z } from "zod";
import {
  addressClaims,
  flagClaim,
  fullName,
  subjectClaim,
  textClaim,
  type ProviderProof,
} from "@/lib/domain/methods/proof";
import { parseAvatarUrl } from "@/lib/domain/users/avatar-url";
import type { Examination } from "@/lib/platform/config/examination";
import { findingsOf, type Finding } from "@/lib/platform/config/finding";
import { oidcSetting, type OidcProviderSettings } from "@/lib/platform/config/oidc-providers";
import { FoyerError } from "@/lib/platform/http/errors";
import { authorizationUrlOf, redeemCode, type Grant, type Registration } from "./code-flow";
import { checkSetUp, probeProvider } from "./doctor";
import { resolvable } from "./endpoints";
import { unset, type Provider, type RedirectFlow } from "./provider";
import type { SubjectColumn } from "./subject-column";

type Issuer = OidcProviderSettings & { issuer: string };

const profileClaims = z.object({
  sub: subjectClaim,
  email: textClaim,
  email_verified: flagClaim,
  name: textClaim,
  given_name: textClaim,
  family_name: textClaim,
  picture: textClaim,
});

const discoveryDocument = z.object({
  issuer: z.string(),
  id_token_signing_alg_values_supported: z.array(z.string()).default(["RS256"]),
});

const route = (url: string): string => resolvable(new URL(url));

/** Only issuer and `sub` together name someone, so another issuer under the same id inherits nobody. */
const subjectPrefix = (issuer: string): string => `${issuer.replace(/\/$/, "")}#`;

function subjectColumnOf(issuer: string): SubjectColumn {
  const prefix = subjectPrefix(issuer);
  return {
    subjectOf(cell) {
      // A hub's own records have the prefix already.
      const sub = cell.startsWith(prefix) ? cell.slice(prefix.length) : cell;
      return subjectClaim.safeParse(sub).success ? prefix + sub : undefined;
    },
    expected: 'the "sub" of an ID token',
  };
}

async function profileOf(grant: Grant): Promise<z.infer<typeof profileClaims>> {
  const { claims } = grant;
  const hasAddress = claims.email !== undefined && claims.email_verified !== undefined;
  const userinfo =
    hasAddress && claims.name !== undefined
      ? undefined
      : await grant.userinfo().catch((error: unknown) => {
          // A missing name is no reason to turn someone away.
          if (claims.email === undefined) throw error;
        });
  // An address and the word on it come from one source.
  const { email, email_verified } = hasAddress || userinfo?.email === undefined ? claims : userinfo;
  const profile = profileClaims.safeParse({ ...userinfo, ...claims, email, email_verified }).data;
  if (!profile)
    throw new FoyerError("TOKEN_EXCHANGE_FAILED", { reason: "The ID token has no valid subject." });
  return profile;
}

async function proofOf({ id, issuer, trustedDomains }: Issuer, grant: Grant): Promise<ProviderProof> {
  const profile = await profileOf(grant);
  // Whoever runs an issuer can assert any address. Its word counts only where the operator says so, and there in full.
  const domain = addressClaims(profile.email, false).claimedEmail?.split("@")[1] ?? "";
  const address = addressClaims(profile.email, profile.email_verified && trustedDomains.includes(domain));
  return {
    method: id,
    subject: subjectPrefix(issuer) + profile.sub,
    ...address,
    isAuthoritative: address.verifiedEmail !== null,
    name: fullName(profile.name) ?? fullName(profile.given_name, profile.family_name),
    avatarUrl: parseAvatarUrl(profile.picture) ?? null,
  };
}

function flowOf(settings: Issuer, registration: Registration): RedirectFlow {
  return {
    returnsBy: "GET",
    // Issuers need not know select_account, and some refuse it. All know login.
    authorizationUrl: (trip, asksWhichAccount) =>
      authorizationUrlOf(registration, trip, asksWhichAccount ? { prompt: "login" } : {}),
    prove: async (callback, trip) => proofOf(settings, await redeemCode(registration, callback, trip)),
  };
}

function checkIssuer({ id, name, issuer }: Issuer, examination: Examination): Promise<Finding[]> {
  const { error } = findingsOf(id);
  const setting = oidcSetting(id, "ISSUER");
  return probeProvider({ id, name }, examination, {
    what: `The discovery document of ${name}`,
    url: route(`${issuer.replace(/\/$/, "")}/.well-known/openid-configuration`),
    answer: discoveryDocument,
    fix: `Set ${setting} to the URL to which /.well-known/openid-configuration is appended.`,
    judge(document) {
      const named = URL.parse(document.issuer)?.href;
      if (named !== new URL(issuer).href)
        return [
          error(
            `${name} calls itself ${named ?? "something else"}, so its tokens are refused.`,
            `Set ${setting} to exactly that.`,
          ),
        ];
      if (document.id_token_signing_alg_values_supported.every((algorithm) => /^(HS|none)/.test(algorithm)))
        return [
          error(
            `${name} signs its ID tokens with no public key.`,
            "Give it a signing key, for RS256 or ES256.",
          ),
        ];
      return [];
    },
  });
}

function checkTrust({ id, name, trustedDomains }: OidcProviderSettings): Finding[] {
  const { ok, warning } = findingsOf(id);
  if (trustedDomains.length > 0)
    return [ok(`${name} vouches for addresses at ${trustedDomains.join(", ")}.`)];
  return [
    warning(
      `${name} is trusted for no domain, so each new person must confirm their address by mail.`,
      `If it speaks for your own domains, list them in ${oidcSetting(id, "TRUSTED_DOMAINS")}.`,
    ),
  ];
}

/** Any OpenID Connect issuer, from the settings of one name in FOYER_OIDC_PROVIDERS. */
export function openIdIssuer(settings: OidcProviderSettings): Provider {
  const { id, name, issuer, clientId, clientSecret, clientAuth } = settings;
  const client = { id, clientAuth, scope: "openid email profile", route };
  const provider: Provider = {
    id,
    name,
    button: {
      wording: "continue",
      fill: ["#ffffff", "#131314"],
      stroke: ["#747775", "#8e918f"],
      text: ["#1f1f1f", "#e3e3e3"],
      font: "500 14px system-ui, sans-serif",
    },
    marks: {},
    isWanted: true,
    missingSettings: unset({
      [oidcSetting(id, "ISSUER")]: issuer,
      [oidcSetting(id, "CLIENT_ID")]: clientId,
      [oidcSetting(id, "CLIENT_SECRET")]: clientSecret,
    }),
    redirectFlow:
      issuer && clientId && clientSecret
        ? flowOf({ ...settings, issuer }, { ...client, server: issuer, clientId, clientSecret })
        : undefined,
    withoutAddress: "confirm-by-mail",
    issuesSubject: (subject) => issuer !== undefined && subject.startsWith(subjectPrefix(issuer)),
    subjectColumn: issuer ? subjectColumnOf(issuer) : undefined,
    checks: [
      (examination) => [
        ...checkSetUp(provider, examination, `the client's page at ${name}`),
        ...checkTrust(settings),
      ],
      (examination) => (issuer ? checkIssuer({ ...settings, issuer }, examination) : []),
    ],
  };
  return provider;
}
