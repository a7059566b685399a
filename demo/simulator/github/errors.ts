import type { Fields } from "../oauth";

const descriptions = {
  access_denied: "The user has denied your application access.",
  redirect_uri_mismatch: "The redirect_uri MUST match the registered callback URL for this application.",
  incorrect_client_credentials: "The client_id and/or client_secret passed are incorrect.",
  bad_verification_code: "The code passed is incorrect or expired.",
  invalid_grant: "The code_verifier does not match the code_challenge.",
  unverified_user_email: "The user must have a verified primary email.",
};
type ErrorName = keyof typeof descriptions;

export function errorFields(error: ErrorName): Fields {
  const errorUri = "https://docs.github.com/apps/oauth-apps/maintaining-oauth-apps";
  return { error, error_description: descriptions[error], error_uri: errorUri };
}

/** GitHub's token endpoint answers these with status 200. */
export class TokenRefusal extends Error {
  constructor(readonly error: ErrorName) {
    super(descriptions[error]);
  }
}
