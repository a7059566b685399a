import { z } from "zod";
import { config } from "@/lib/platform/config/config";
import { hashToken } from "@/lib/platform/crypto/tokens";
import { FoyerError } from "@/lib/platform/http/errors";
import { callProvider } from "@/lib/platform/http/outside-call";
import type { ProviderProof } from "@/lib/domain/methods/proof";
import { pageUrl, serverUrl } from "@/lib/domain/providers/endpoints";
import { GOOGLE_ENDPOINTS, googleAudiences } from "./client";
import { callbackUrl, type Trip } from "@/lib/domain/providers/provider";
import type { Fields } from "@/lib/platform/http/input";
import {
  GOOGLE_ISSUER,
  googleProfile,
  googleProof,
  invalidGoogleToken,
  verifyGoogleIdToken,
  type GoogleProfile,
} from "./id-token";

const tokenAnswer = z.object({ id_token: z.string(), access_token: z.string() });

/** The one redirect URI to register. The code flow returns to it by GET, the button's redirect mode by POST. */
export const googleRedirectUri = (): string => callbackUrl("google");

export function googleAuthorizationUrl({ state, nonce, codeVerifier }: Trip, asksWhich: boolean): string {
  const [clientId] = googleAudiences("browser");
  return pageUrl(GOOGLE_ENDPOINTS.authorize, {
    client_id: clientId,
    redirect_uri: googleRedirectUri(),
    response_type: "code",
    scope: "openid email profile",
    // With this and no prompt, a returning person sees no consent screen.
    access_type: "online",
    ...((asksWhich || config().GOOGLE_SELECT_ACCOUNT) && { prompt: "select_account" }),
    state,
    nonce,
    code_challenge: hashToken(codeVerifier),
    code_challenge_method: "S256",
  });
}

export async function proveGoogleCode(
  { code, iss }: Fields & { code: string },
  secrets: Trip,
): Promise<ProviderProof> {
  if (iss !== undefined && iss !== GOOGLE_ISSUER)
    throw new FoyerError("INVALID_STATE", { reason: "The callback names another issuer." });
  const audiences = googleAudiences("browser");
  const clientSecret = config().GOOGLE_OAUTH_CLIENT_SECRET;
  if (!clientSecret) throw new FoyerError("OAUTH_DISABLED");
  const { value: tokens } = await callProvider({
    url: serverUrl(GOOGLE_ENDPOINTS.token),
    form: {
      grant_type: "authorization_code",
      code,
      redirect_uri: googleRedirectUri(),
      client_id: audiences[0],
      client_secret: clientSecret,
      code_verifier: secrets.codeVerifier,
    },
    answer: tokenAnswer,
    failure: "TOKEN_EXCHANGE_FAILED",
  });
  const claims = await verifyGoogleIdToken(tokens.id_token, audiences);
  if (claims.nonce !== secrets.nonce) throw invalidGoogleToken("Its nonce belongs to another sign-in.");
  return googleProof(claims.email && claims.name ? claims : await withUserinfo(claims, tokens.access_token));
}

async function withUserinfo(claims: GoogleProfile, accessToken: string): Promise<GoogleProfile> {
  const { value: userinfo } = await callProvider({
    url: serverUrl(GOOGLE_ENDPOINTS.userinfo),
    bearer: accessToken,
    answer: googleProfile,
    failure: "USERINFO_FAILED",
  }).catch((error: unknown) => {
    // A missing name is no reason to turn someone away.
    if (claims.email) return { value: claims };
    throw error;
  });
  if (userinfo.sub !== claims.sub)
    throw new FoyerError("USERINFO_FAILED", { reason: "It describes another subject." });
  // An address and the word on it come from one source.
  const { email, email_verified, hd } = claims.email ? claims : userinfo;
  return {
    ...userinfo,
    email,
    email_verified,
    hd,
    name: claims.name ?? userinfo.name,
    picture: claims.picture ?? userinfo.picture,
  };
}
