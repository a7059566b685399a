import icon from "@iconify-icons/logos/github-icon";
import { z } from "zod";
import { addressClaims, fullName, textClaim, type ProviderProof } from "@/lib/domain/methods/proof";
import { parseAvatarUrl } from "@/lib/domain/users/avatar-url";
import type { Examination } from "@/lib/platform/config/examination";
import { findingsOf, type Finding } from "@/lib/platform/config/finding";
import type { Settings } from "@/lib/platform/config/settings";
import { authorizationUrlOf, redeemCode, type Grant, type Registration } from "./code-flow";
import { answeringAs, checkSetUp, probeProvider } from "./doctor";
import { pageUrl, serverUrl } from "./endpoints";
import { callbackUrl, iconSvg, unset, type Provider, type RedirectFlow } from "./provider";

const ID = "github";
const CONSOLE = "the OAuth app at https://github.com/settings/developers";
const EMAILS_PER_PAGE = 100;
const MAX_EMAIL_PAGES = 3;

// Plain OAuth, with no ID token.
const SERVER = {
  issuer: "https://github.com/login/oauth",
  authorization_endpoint: "https://github.com/login/oauth/authorize",
  token_endpoint: "https://github.com/login/oauth/access_token",
};

// It gives no token at all to some accounts whose primary address is unverified.
const REFUSALS = new Map([["unverified_user_email", "EMAIL_UNVERIFIED" as const]]);

const profile = z.object({ id: z.int().positive(), name: textClaim, avatar_url: textClaim });
const emailList = z.array(z.object({ email: z.string(), primary: z.boolean(), verified: z.boolean() }));

/** The profile's own `email` is only the public one, and says nothing of being verified. */
async function primaryEmail(grant: Grant): Promise<z.infer<typeof emailList>[number] | undefined> {
  for (let page = 1; page <= MAX_EMAIL_PAGES; page++) {
    const emails = await grant.read(
      `https://api.github.com/user/emails?per_page=${EMAILS_PER_PAGE}&page=${page}`,
      emailList,
    );
    const primary = emails.find((entry) => entry.primary);
    if (primary) return /@users\.noreply\.github\.com$/i.test(primary.email) ? undefined : primary;
    if (emails.length < EMAILS_PER_PAGE) break;
  }
  return undefined;
}

async function proofOf(grant: Grant): Promise<ProviderProof> {
  const [user, primary] = await Promise.all([
    grant.read("https://api.github.com/user", profile),
    primaryEmail(grant),
  ]);
  return {
    method: ID,
    // A login can be renamed, and then taken by someone else.
    subject: String(user.id),
    ...addressClaims(primary?.email, primary?.verified ?? false),
    isAuthoritative: false,
    name: fullName(user.name),
    avatarUrl: parseAvatarUrl(user.avatar_url) ?? null,
  };
}

function flowOf(registration: Registration): RedirectFlow {
  return {
    returnsBy: "GET",
    authorizationUrl: async (trip, asksWhichAccount) =>
      pageUrl(
        await authorizationUrlOf(registration, trip, asksWhichAccount ? { prompt: "select_account" } : {}),
      ),
    prove: async (callback, trip) => proofOf(await redeemCode(registration, callback, trip)),
  };
}

/** The token endpoint checks the client before the code, so a made-up code tells whether it knows this one. */
function checkClient({ clientId, clientSecret }: Registration, examination: Examination): Promise<Finding[]> {
  const { ok, error } = findingsOf(ID);
  const name = answeringAs("GitHub");
  return probeProvider({ id: ID, name }, examination, {
    what: `The token endpoint of ${name}`,
    url: serverUrl(SERVER.token_endpoint),
    form: { client_id: clientId, client_secret: clientSecret, code: "doctor", redirect_uri: callbackUrl(ID) },
    answer: z.object({ error: z.string() }),
    fix: `Copy GITHUB_CLIENT_ID from ${CONSOLE}.`,
    judge: (answer) => [
      answer.error === "incorrect_client_credentials"
        ? error("GitHub does not know this client ID with this secret.", `Copy both from ${CONSOLE}.`)
        : ok("GitHub does not object to the client ID and secret."),
    ],
  });
}

export function github({
  GITHUB_CLIENT_ID: clientId,
  GITHUB_CLIENT_SECRET: clientSecret,
}: Settings): Provider {
  const server = {
    id: ID,
    server: SERVER,
    clientAuth: "post",
    scope: "user:email",
    route: serverUrl,
  } as const;
  const registration =
    clientId && clientSecret ? { ...server, clientId, clientSecret, refusals: REFUSALS } : undefined;
  const provider: Provider = {
    id: ID,
    name: "GitHub",
    button: {
      wording: "continue",
      fill: ["#1f2328", "#ffffff"],
      stroke: ["#1f2328", "#ffffff"],
      text: ["#ffffff", "#1f2328"],
      font: "500 14px system-ui, sans-serif",
      mark: { file: "github.svg", width: 20, height: 20, gap: 10, isBlack: true },
    },
    // Its rules allow the mark in black or white only.
    marks: { "github.svg": () => iconSvg(icon).replace(/fill="#\w+"/g, 'fill="#000"') },
    isWanted: Boolean(clientId ?? clientSecret),
    missingSettings: unset({ GITHUB_CLIENT_ID: clientId, GITHUB_CLIENT_SECRET: clientSecret }),
    redirectFlow: registration && flowOf(registration),
    withoutAddress: "confirm-by-mail",
    // A column called github or github_id often holds logins, and a login can be all digits.
    subjectColumn: {
      subjectOf: (cell) => (/^[1-9]\d{0,14}$/.test(cell) ? cell : undefined),
      expected: 'the numeric "id" of an account. A login will not do, since it can change hands',
    },
    checks: [
      (examination) => checkSetUp(provider, examination, CONSOLE),
      (examination) => (registration ? checkClient(registration, examination) : []),
    ],
  };
  return provider;
}
