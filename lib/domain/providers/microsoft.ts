import icon from "@iconify-icons/logos/microsoft-icon";
import { z } from "zod";
import { addressClaims, fullName, textClaim, type ProviderProof } from "@/lib/domain/methods/proof";
import type { Examination } from "@/lib/platform/config/examination";
import { findingsOf, type Finding } from "@/lib/platform/config/finding";
import type { Settings } from "@/lib/platform/config/settings";
import { FoyerError } from "@/lib/platform/http/errors";
import { authorizationUrlOf, redeemCode, type Registration } from "./code-flow";
import { answeringAs, checkSetUp, probeProvider } from "./doctor";
import { pageUrl, serverUrl } from "./endpoints";
import { iconSvg, isUsable, unset, type Provider, type RedirectFlow } from "./provider";

const ID = "microsoft";
const PERSONAL_TENANT = "9188040d-6c67-4c5b-b112-36a304b66dad";
const OWN_MAILBOX =
  /@((outlook|hotmail|live|msn)\.com|(hotmail|live)\.(co\.uk|de|fr|it)|outlook\.(de|fr|es|it|jp))$/;
const GUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i;
const CONSOLE = "the app's registration at https://entra.microsoft.com";

const issuerOf = (tenant: string): string => `https://login.microsoftonline.com/${tenant}/v2.0`;

const guid = z.string().regex(GUID).toLowerCase();
const tenantAndObject = z.tuple([guid, guid]);
const idTokenClaims = z.object({
  iss: z.string(),
  tid: guid,
  oid: guid,
  /** Names another directory for a guest. */
  idp: textClaim,
  name: textClaim,
  email: textClaim,
  xms_edov: z
    .unknown()
    .optional()
    .transform((flag) => flag === true || flag === "true" || flag === 1 || flag === "1"),
});

/** For `common` and `organizations` the library takes any tenant's token. For a domain, discovery has named the one tenant. */
function admits(tenant: string, tid: string): boolean {
  if (tenant === "organizations") return tid !== PERSONAL_TENANT;
  if (tenant === "consumers") return tid === PERSONAL_TENANT;
  return !GUID.test(tenant) || tid === tenant;
}

function proofOf(claims: unknown, tenant: string): ProviderProof {
  const token = idTokenClaims.safeParse(claims).data;
  if (!token || token.iss !== issuerOf(token.tid))
    throw new FoyerError("TOKEN_EXCHANGE_FAILED", {
      reason: "The ID token lacks tid or oid, or is another tenant's.",
    });
  if (!admits(tenant, token.tid)) throw new FoyerError("ACCOUNT_NOT_ALLOWED");

  // A tenant's admin can write anyone's address into `email`. Only xms_edov says that its domain's owner was checked.
  const address = addressClaims(token.email, token.xms_edov);
  const isOwnMember = token.idp === undefined || token.idp.includes(token.tid);
  const runsMailbox =
    token.tid === PERSONAL_TENANT ? OWN_MAILBOX.test(address.verifiedEmail ?? "") : isOwnMember;
  return {
    method: ID,
    // `sub` differs for each app registration.
    subject: `${token.tid}:${token.oid}`,
    ...address,
    isAuthoritative: address.verifiedEmail !== null && runsMailbox,
    name: fullName(token.name),
    avatarUrl: null,
  };
}

function flowOf(registration: Registration, tenant: string): RedirectFlow {
  return {
    returnsBy: "GET",
    authorizationUrl: async (trip, asksWhichAccount) =>
      pageUrl(
        await authorizationUrlOf(registration, trip, asksWhichAccount ? { prompt: "select_account" } : {}),
      ),
    prove: async (callback, trip) => proofOf((await redeemCode(registration, callback, trip)).claims, tenant),
  };
}

function findSlips({ MICROSOFT_CLIENT_ID: clientId, MICROSOFT_CLIENT_SECRET: secret }: Settings): Finding[] {
  const { error } = findingsOf(ID);
  if (clientId && !GUID.test(clientId))
    return [
      error("MICROSOFT_CLIENT_ID is not a client ID.", `Copy "Application (client) ID" from ${CONSOLE}.`),
    ];
  if (secret && GUID.test(secret))
    return [
      error(
        "MICROSOFT_CLIENT_SECRET holds an ID, not a secret.",
        'Copy the secret\'s "Value", not its "Secret ID".',
      ),
    ];
  return [];
}

function checkTenant(tenant: string, examination: Examination): Promise<Finding[]> {
  const name = answeringAs("Microsoft");
  return probeProvider({ id: ID, name }, examination, {
    what: `The discovery document of ${name}`,
    url: serverUrl(`${issuerOf(tenant)}/.well-known/openid-configuration`),
    answer: z.object({ issuer: z.string() }),
    fix: `Set MICROSOFT_TENANT to "Directory (tenant) ID" from ${CONSOLE}.`,
  });
}

export function microsoft(settings: Settings): Provider {
  const {
    MICROSOFT_CLIENT_ID: clientId,
    MICROSOFT_CLIENT_SECRET: clientSecret,
    MICROSOFT_TENANT: tenant,
  } = settings;
  const server = {
    id: ID,
    server: issuerOf(tenant),
    clientAuth: "post",
    scope: "openid profile email",
    route: serverUrl,
  } as const;
  const provider: Provider = {
    id: ID,
    name: "Microsoft",
    button: {
      wording: "signIn",
      fill: ["#ffffff", "#2f2f2f"],
      stroke: ["#8c8c8c", "#8c8c8c"],
      text: ["#5e5e5e", "#ffffff"],
      font: '600 15px "Segoe UI", system-ui, sans-serif',
      mark: { file: "microsoft.svg", width: 21, height: 21, gap: 12 },
    },
    marks: { "microsoft.svg": () => iconSvg(icon) },
    isWanted: Boolean(clientId ?? clientSecret),
    missingSettings: unset({ MICROSOFT_CLIENT_ID: clientId, MICROSOFT_CLIENT_SECRET: clientSecret }),
    redirectFlow:
      clientId && clientSecret ? flowOf({ ...server, clientId, clientSecret }, tenant) : undefined,
    withoutAddress: "confirm-by-mail",
    issuesSubject: (subject) => admits(tenant, subject.split(":")[0] ?? ""),
    subjectColumn: {
      subjectOf: (cell) =>
        tenantAndObject.safeParse(cell.split(":")).success ? cell.toLowerCase() : undefined,
      expected:
        'TID:OID, the "tid" and "oid" of an ID token. Its "sub" will not do, since it differs for each app',
    },
    checks: [
      (examination) => [...findSlips(settings), ...checkSetUp(provider, examination, CONSOLE)],
      (examination) => (isUsable(provider) ? checkTenant(tenant, examination) : []),
    ],
  };
  return provider;
}
