import { randomUUID } from "node:crypto";
import { OAuthError } from "../oauth";

/** The status, the OAuth error, Microsoft's own number for it, and a description. */
const refusals = {
  tenant: [400, "invalid_tenant", 90002, "Tenant not found."],
  client: [400, "unauthorized_client", 700016, "The application was not found in the directory."],
  secret: [401, "invalid_client", 7000215, "Invalid client secret provided. Send its value, not its ID."],
  unregisteredUri: [
    400,
    "invalid_request",
    50011,
    "The redirect URI does not match those of the application.",
  ],
  responseType: [
    400,
    "unsupported_response_type",
    700054,
    "This response_type is not enabled for the application.",
  ],
  responseMode: [400, "invalid_request", 70007, "The response_mode is not supported."],
  scope: [400, "invalid_scope", 70011, "The provided value for the input parameter 'scope' is not valid."],
  challenge: [400, "invalid_request", 501491, "Invalid code_challenge parameter."],
  prompt: [400, "invalid_request", 90023, "Unsupported 'prompt' value."],
  notSignedIn: [400, "login_required", 50058, "A silent sign-in request was sent but no user is signed in."],
  cancelled: [400, "access_denied", 65004, "User declined to consent to access the app."],
  outsider: [
    403,
    "access_denied",
    50020,
    "The account does not exist in this tenant. Add it as an external user first.",
  ],
  personalAccount: [403, "access_denied", 500200, "Personal Microsoft accounts cannot sign in here."],
  grantType: [400, "unsupported_grant_type", 70003, "The app requested an unsupported grant type."],
  code: [400, "invalid_grant", 70008, "The authorization code is unknown, already redeemed or expired."],
  redirectUri: [
    400,
    "invalid_client",
    500112,
    "The reply address does not match the one that asked for the code.",
  ],
  verifier: [400, "invalid_grant", 501481, "The Code_Verifier does not match the code_challenge."],
  otherTenant: [400, "invalid_grant", 700005, "The authorization code is intended for another tenant."],
} as const;

export class MicrosoftError extends OAuthError {
  private readonly number: number;

  constructor(problem: keyof typeof refusals) {
    const [status, code, number, description] = refusals[problem];
    super(status, code, `AADSTS${number}: ${description}`);
    this.number = number;
  }

  override get body(): object {
    return {
      ...super.body,
      error_codes: [this.number],
      timestamp: new Date().toISOString().replace(/T(.*)\..*/, " $1Z"),
      trace_id: randomUUID(),
      correlation_id: randomUUID(),
    };
  }
}
