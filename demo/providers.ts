import { createPublicKey, generateKeyPairSync } from "node:crypto";
import type { RequestListener } from "node:http";
import type { Settings } from "@/lib/platform/config/settings";
import { SIMULATED_CREDENTIALS } from "./settings";
import { simulatedIssuer } from "./simulator/oidc/issuer";
import { createSimulator } from "./simulator/simulator";

/** Where Apple may send the code for an Android app, which signs in through the Services ID. */
export const ANDROID_REDIRECT_URI = "https://android.localhost/apple/callback";

/** A simulator in which one hub is registered, as an operator would register it in each provider's console. */
export function simulateProvidersFor(
  hub: Settings,
  origin: string,
  keyDirectory?: string,
): Promise<RequestListener> {
  const hubOrigin = hub.FOYER_ORIGIN.origin;
  const appleKey = hub.APPLE_PRIVATE_KEY ?? generateKeyPairSync("ec", { namedCurve: "P-256" }).privateKey;
  const credential = (name: keyof typeof SIMULATED_CREDENTIALS): string =>
    hub[name] ?? SIMULATED_CREDENTIALS[name];
  const callbackOf = (provider: string): string => `${hubOrigin}/auth/${provider}/callback`;
  return createSimulator({
    origin,
    keyDirectory,
    google: {
      clientId: credential("GOOGLE_OAUTH_CLIENT_ID"),
      clientSecret: credential("GOOGLE_OAUTH_CLIENT_SECRET"),
      origins: [hubOrigin],
      redirectUris: [callbackOf("google")],
      eventsUrl: `http://127.0.0.1:${hub.PORT}/auth/google/events`,
    },
    apple: {
      clientId: credential("APPLE_CLIENT_ID"),
      teamId: credential("APPLE_TEAM_ID"),
      keyId: credential("APPLE_KEY_ID"),
      publicKeyPem: createPublicKey(appleKey).export({ type: "spki", format: "pem" }).toString(),
      redirectUris: [callbackOf("apple"), ANDROID_REDIRECT_URI],
      notificationUrl: `http://127.0.0.1:${hub.PORT}/auth/apple/notifications`,
    },
    microsoft: {
      clientId: credential("MICROSOFT_CLIENT_ID"),
      clientSecret: credential("MICROSOFT_CLIENT_SECRET"),
      redirectUris: [callbackOf("microsoft")],
      tenant: hub.MICROSOFT_TENANT,
    },
    github: {
      clientId: credential("GITHUB_CLIENT_ID"),
      clientSecret: credential("GITHUB_CLIENT_SECRET"),
      redirectUris: [callbackOf("github")],
    },
    oidc: hub.oidcProviders.flatMap(({ id, issuer, clientId, clientSecret }) =>
      issuer === simulatedIssuer(origin) && clientId && clientSecret
        ? [{ clientId, clientSecret, redirectUris: [callbackOf(id)] }]
        : [],
    ),
  });
}

/** The simulator and the inbox share a port. */
export function withInbox(simulator: RequestListener, inbox: RequestListener): RequestListener {
  return (request, response) => {
    const { url = "", headers } = request;
    const isForInbox = url.startsWith("/_control/")
      ? url.startsWith("/_control/mail")
      : headers.host?.startsWith("mail.");
    (isForInbox ? inbox : simulator)(request, response);
  };
}
