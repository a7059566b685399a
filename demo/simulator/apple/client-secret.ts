import { createPublicKey } from "node:crypto";
import { jwtVerify } from "jose";
import { issuers, nowSeconds } from "../claims";
import { type Fields, OAuthError } from "../oauth";
import type { AppleClient } from "../options";

const maxSecretLifetimeSeconds = 15_777_000;

export type AuthenticateClient = (form: Fields) => Promise<void>;

/** Apple answers 400 here, where Google answers 401. */
export function invalidClient(description: string): OAuthError {
  return new OAuthError(400, "invalid_client", description);
}

export function clientAuthenticator(client: AppleClient): AuthenticateClient {
  const publicKey = createPublicKey(client.publicKeyPem);
  return async (form) => {
    if (form.client_id !== client.clientId) throw invalidClient("Unknown client_id.");
    const { payload, protectedHeader } = await jwtVerify(form.client_secret ?? "", publicKey, {
      algorithms: ["ES256"],
      issuer: client.teamId,
      subject: client.clientId,
      audience: issuers.apple,
      requiredClaims: ["iat", "exp"],
    }).catch((error: unknown) => {
      throw invalidClient(`Invalid client_secret: ${String(error)}`);
    });
    if (protectedHeader.kid !== client.keyId) throw invalidClient("The client_secret names an unknown key.");
    if ((payload.exp ?? 0) > nowSeconds() + maxSecretLifetimeSeconds) {
      throw invalidClient("The client_secret expires more than six months from now.");
    }
  };
}
