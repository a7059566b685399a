import { z } from "zod";
import { config } from "@/lib/platform/config/config";
import { hashToken } from "@/lib/platform/crypto/tokens";
import { FoyerError } from "@/lib/platform/http/errors";
import { callProvider } from "@/lib/platform/http/outside-call";
import type { ProviderProof } from "@/lib/domain/methods/proof";
import { authorizationUrl, endpoint, isUsable, requireAudiences } from "@/lib/domain/methods/providers";
import { hubUrl } from "@/lib/domain/network/return-to";
import {
  googleProfile,
  googleProof,
  invalidGoogleToken,
  verifyGoogleIdToken,
  type GoogleProfile,
} from "./id-token";

export interface CodeFlowSecrets {
  nonce: string;
  codeVerifier: string;
}

const tokenAnswer = z.object({ id_token: z.string(), access_token: z.string() });

/** The one redirect URI to register. The code flow returns to it by GET, the button's redirect mode by POST. */
export const googleRedirectUri = (): string => hubUrl("/auth/google/callback");

export function hasGoogleCodeFlow(): boolean {
  return isUsable("google") && config().GOOGLE_OAUTH_CLIENT_SECRET !== undefined;
}

export function googleAuthorizationUrl(
  state: string,
  { nonce, codeVerifier }: CodeFlowSecrets,
  asksWhich: boolean,
): string {
  const [clientId] = requireAudiences("google", "browser");
  return authorizationUrl("googleAuthorize", {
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

export async function proveGoogleCode(code: string, secrets: CodeFlowSecrets): Promise<ProviderProof> {
  const audiences = requireAudiences("google", "browser");
  const clientSecret = config().GOOGLE_OAUTH_CLIENT_SECRET;
  if (!clientSecret) throw new FoyerError("OAUTH_DISABLED");
  const { value: tokens } = await callProvider({
    url: endpoint("googleToken"),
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
    url: endpoint("googleUserinfo"),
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
