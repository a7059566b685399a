import { SignJWT } from "jose";
import { z } from "zod";
import { config } from "@/lib/platform/config/config";
import { FoyerError } from "@/lib/platform/http/errors";
import { parseJson, type Fields } from "@/lib/platform/http/input";
import { callProvider } from "@/lib/platform/http/outside-call";
import { fullName, textClaim, type AppleGrant, type ProviderProof } from "@/lib/domain/methods/proof";
import { pageUrl, serverUrl } from "@/lib/domain/providers/endpoints";
import { APPLE_ENDPOINTS, appleAudiences } from "./client";
import { callbackUrl, type Trip } from "@/lib/domain/providers/provider";
import { APPLE_ISSUER, appleProof, invalidAppleToken, verifyAppleIdToken, type AppleClaims } from "./tokens";

const tokenAnswer = z.object({ id_token: z.string(), refresh_token: z.string().optional() });
const firstTimeUser = z.object({ name: z.object({ firstName: textClaim, lastName: textClaim }) });

export const appleRedirectUri = (): string => callbackUrl("apple");

/** Apple's client secret is a JWT of our own. One is made for each call, so none ever runs out. */
async function clientCredentials(clientId: string): Promise<Record<string, string>> {
  const { APPLE_TEAM_ID: teamId, APPLE_KEY_ID: kid, APPLE_PRIVATE_KEY: key } = config();
  if (!teamId || !kid || !key) throw new FoyerError("OAUTH_DISABLED");
  const secret = await new SignJWT()
    .setProtectedHeader({ alg: "ES256", kid })
    .setIssuer(teamId)
    .setSubject(clientId)
    .setAudience(APPLE_ISSUER)
    .setIssuedAt()
    .setExpirationTime("5m")
    .sign(key);
  return { client_id: clientId, client_secret: secret };
}

/** No PKCE: Apple does not document it, so state and nonce do that work. */
export function appleAuthorizationUrl({ state, nonce }: Trip): string {
  return pageUrl(APPLE_ENDPOINTS.authorize, {
    client_id: appleAudiences("browser")[0],
    redirect_uri: appleRedirectUri(),
    response_type: "code",
    response_mode: "form_post",
    scope: "name email",
    state,
    nonce,
  });
}

/** Apple wants the redirect URI that the code was sent to. An Android app has its own, and an iOS app has none. */
export async function exchangeAppleCode(
  code: string,
  clientId: string,
  redirectUri = clientId === config().APPLE_CLIENT_ID ? appleRedirectUri() : undefined,
): Promise<{ claims: AppleClaims; grant?: AppleGrant }> {
  const { value } = await callProvider({
    url: serverUrl(APPLE_ENDPOINTS.token),
    form: {
      ...(await clientCredentials(clientId)),
      grant_type: "authorization_code",
      code,
      ...(redirectUri && { redirect_uri: redirectUri }),
    },
    answer: tokenAnswer,
    failure: "TOKEN_EXCHANGE_FAILED",
  });
  const claims = await verifyAppleIdToken(value.id_token, [clientId]);
  return { claims, grant: value.refresh_token ? { clientId, refreshToken: value.refresh_token } : undefined };
}

export async function proveAppleCode(
  { code, user }: Fields & { code: string },
  { nonce }: Trip,
): Promise<ProviderProof> {
  const { claims, grant } = await exchangeAppleCode(code, appleAudiences("browser")[0]);
  if (claims.nonce !== nonce) throw invalidAppleToken("Its nonce belongs to another sign-in.");
  return { ...appleProof(claims, nameIn(user)), grant };
}

/** `user` comes once and unsigned, so its name is taken as text and its email not at all. */
function nameIn(user: string | undefined): string | null {
  try {
    const { name } = firstTimeUser.parse(parseJson(user ?? ""));
    return fullName(name.firstName, name.lastName);
  } catch {
    return null;
  }
}

export async function revokeAppleGrant({ clientId, refreshToken }: AppleGrant): Promise<void> {
  await callProvider({
    url: serverUrl(APPLE_ENDPOINTS.revoke),
    form: { ...(await clientCredentials(clientId)), token: refreshToken, token_type_hint: "refresh_token" },
    answer: z.unknown(),
    failure: "PROVIDER_UNAVAILABLE",
  });
}
