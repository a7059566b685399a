// The authorization code flow with state and PKCE, through openid-client, which is loaded at first use.
import { LRUCache } from "lru-cache";
import type * as OpenId from "openid-client";
import { z } from "zod";
import { hashToken } from "@/lib/platform/crypto/tokens";
import { FoyerError, isFoyerError, type ErrorCode } from "@/lib/platform/http/errors";
import type { Fields } from "@/lib/platform/http/input";
import { OUTSIDE_CALL_TIMEOUT_MS } from "@/lib/platform/http/outside-call";
import { shared } from "@/lib/platform/process/shared";
import { HOUR_MS } from "@/lib/platform/process/time";
import { callbackUrl, type Trip } from "./provider";

export interface Registration {
  /** The provider's id. */
  id: string;
  /** An OpenID issuer to discover, or the endpoints of a plain OAuth server. */
  server: string | OpenId.ServerMetadata;
  clientId: string;
  clientSecret: string;
  clientAuth?: "basic" | "post";
  scope: string;
  /** Errors of the token endpoint that have a message of their own. */
  refusals?: Map<string, ErrorCode>;
  /** Where the hub really sends a request for one of the server's URLs. */
  route: (url: string) => string;
}

const loadLibrary = (): Promise<typeof OpenId> => import("openid-client");

const documents = shared("discovery-documents", () => {
  return new LRUCache<string, string>({
    max: 100,
    ttl: HOUR_MS,
    // A document that was good a while ago is better than none.
    allowStaleOnFetchRejection: true,
    async fetchMethod(url) {
      const signal = AbortSignal.timeout(OUTSIDE_CALL_TIMEOUT_MS);
      const response = await fetch(url, { signal, cache: "no-store", redirect: "error" });
      const text = await response.text();
      z.object({ issuer: z.string(), authorization_endpoint: z.string() }).parse(JSON.parse(text));
      return text;
    },
  });
});

/** Some servers refuse a code with status 200, of which the library could say only that a token is missing. */
async function withTrueStatus(response: Response): Promise<Response> {
  const body: unknown = await response
    .clone()
    .json()
    .catch(() => undefined);
  const isRefusal = response.ok && z.object({ error: z.string() }).safeParse(body).success;
  return isRefusal ? Response.json(body, { status: 400 }) : response;
}

function fetchingBy(route: Registration["route"]): OpenId.CustomFetch {
  return async (url, options) => {
    if (!url.endsWith("/.well-known/openid-configuration"))
      return withTrueStatus(await fetch(route(url), { ...(options as RequestInit), cache: "no-store" }));
    const document = await documents().fetch(route(url));
    return new Response(document, { headers: { "content-type": "application/json" } });
  };
}

/** The library's own Basic escapes even "-" and "_", which a server that does not decode refuses. This suits both. */
function clientAuthOf(
  library: typeof OpenId,
  { clientId, clientSecret, clientAuth }: Registration,
): OpenId.ClientAuth {
  return (server, client, body, headers) => {
    const offered = server.token_endpoint_auth_methods_supported ?? ["client_secret_basic"];
    const method = clientAuth ?? (offered.includes("client_secret_basic") ? "basic" : "post");
    if (method === "post") return library.ClientSecretPost(clientSecret)(server, client, body, headers);
    const pair = [clientId, clientSecret].map(encodeURIComponent).join(":");
    headers.set("authorization", `Basic ${Buffer.from(pair).toString("base64")}`);
  };
}

const libraryError = z.object({ error: z.string().optional(), code: z.string().optional() }).catch({});

/** Gives only codes as the reason: the library's messages can quote a token. */
function failingAs(
  code: ErrorCode,
  what: string,
  refusals?: Registration["refusals"],
): (thrown: unknown) => never {
  return (thrown) => {
    if (isFoyerError(thrown)) throw thrown;
    const { error, code: libraryCode } = libraryError.parse(thrown);
    const cause = /^\w{1,60}$/.exec(error ?? libraryCode ?? "")?.[0] ?? "no usable answer";
    throw new FoyerError(refusals?.get(cause) ?? code, { reason: `${what} failed: ${cause}.` });
  };
}

/** Made anew for each use, so that a new signing key is never missed. Only the discovery document is kept. */
async function configure(registration: Registration): Promise<OpenId.Configuration> {
  const library = await loadLibrary();
  const { server, clientId, route } = registration;
  const [clientAuth, timeout] = [clientAuthOf(library, registration), OUTSIDE_CALL_TIMEOUT_MS / 1000];
  if (typeof server !== "string") {
    const configuration = new library.Configuration(server, clientId, undefined, clientAuth);
    return Object.assign(configuration, { timeout, [library.customFetch]: fetchingBy(route) });
  }
  // Left to itself, the library does not check the ID token's signature. Settings allow http only on this machine.
  const execute = [
    library.enableNonRepudiationChecks,
    ...(/^http:/i.test(server) ? [library.allowInsecureRequests] : []),
  ];
  return library
    .discovery(new URL(server), clientId, undefined, clientAuth, {
      execute,
      timeout,
      [library.customFetch]: fetchingBy(route),
    })
    .catch(failingAs("PROVIDER_UNAVAILABLE", "Discovery"));
}

const isOpenId = ({ server }: Registration): boolean => typeof server === "string";

export async function authorizationUrlOf(
  registration: Registration,
  { state, nonce, codeVerifier }: Trip,
  more: Record<string, string> = {},
): Promise<string> {
  const [library, configuration] = [await loadLibrary(), await configure(registration)];
  const parameters = {
    redirect_uri: callbackUrl(registration.id),
    scope: registration.scope,
    state,
    code_challenge: hashToken(codeVerifier),
    code_challenge_method: "S256",
    ...(isOpenId(registration) && { nonce }),
    ...more,
  };
  try {
    return library.buildAuthorizationUrl(configuration, parameters).href;
  } catch (error) {
    return failingAs("PROVIDER_UNAVAILABLE", "The authorization endpoint")(error);
  }
}

export interface Grant {
  /** The verified ID token's, or none from a plain OAuth server. */
  claims: Record<string, unknown>;
  /** Nothing if the issuer has no such endpoint. It is checked to describe the same subject. */
  userinfo(): Promise<Record<string, unknown> | undefined>;
  read<Value>(url: string, answer: z.ZodType<Value>): Promise<Value>;
}

export async function redeemCode(
  registration: Registration,
  { code, iss }: Fields & { code: string },
  trip: Trip,
): Promise<Grant> {
  const [library, configuration] = [await loadLibrary(), await configure(registration)];
  const metadata = configuration.serverMetadata();
  if (iss === undefined ? metadata.authorization_response_iss_parameter_supported : iss !== metadata.issuer)
    throw new FoyerError("INVALID_STATE", { reason: "The callback names another issuer, or none." });

  const callback = new URL(callbackUrl(registration.id));
  callback.search = new URLSearchParams({ code, state: trip.state, ...(iss && { iss }) }).toString();
  const checks = {
    pkceCodeVerifier: trip.codeVerifier,
    expectedState: trip.state,
    ...(isOpenId(registration) && { expectedNonce: trip.nonce }),
  };
  const tokens = await library
    .authorizationCodeGrant(configuration, callback, checks)
    .catch(failingAs("TOKEN_EXCHANGE_FAILED", "The exchange of the code", registration.refusals));
  const claims = tokens.claims();
  const profileFailed = failingAs("USERINFO_FAILED", "Reading the profile");
  return {
    claims: claims ?? {},
    userinfo: async () =>
      claims && metadata.userinfo_endpoint
        ? library.fetchUserInfo(configuration, tokens.access_token, claims.sub).catch(profileFailed)
        : undefined,
    read: (url, answer) =>
      library
        .fetchProtectedResource(configuration, tokens.access_token, new URL(url), "GET")
        .then(async (response) => answer.parse(await response.json()))
        .catch(profileFailed),
  };
}
