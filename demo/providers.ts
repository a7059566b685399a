import { createPublicKey, generateKeyPairSync } from "node:crypto";
import type { RequestListener } from "node:http";
import type { Settings } from "@/lib/platform/config/settings";
import { SIMULATED_CREDENTIALS } from "./settings";
import { createSimulator } from "./simulator/simulator";

/** Where Apple may send the code for an Android app, which signs in through the Services ID. */
export const ANDROID_REDIRECT_URI = "https://android.localhost/apple/callback";

/** A simulator in which one hub is registered, as an operator would register it in the two consoles. */
export function simulateProvidersFor(
  hub: Settings,
  origin: string,
  keyDirectory?: string,
): Promise<RequestListener> {
  const hubOrigin = hub.FOYER_ORIGIN.origin;
  const appleKey = hub.APPLE_PRIVATE_KEY ?? generateKeyPairSync("ec", { namedCurve: "P-256" }).privateKey;
  const credential = (name: keyof typeof SIMULATED_CREDENTIALS): string =>
    hub[name] ?? SIMULATED_CREDENTIALS[name];
  return createSimulator({
    origin,
    keyDirectory,
    google: {
      clientId: credential("GOOGLE_OAUTH_CLIENT_ID"),
      clientSecret: credential("GOOGLE_OAUTH_CLIENT_SECRET"),
      origins: [hubOrigin],
      redirectUris: [`${hubOrigin}/auth/google/callback`],
    },
    apple: {
      clientId: credential("APPLE_CLIENT_ID"),
      teamId: credential("APPLE_TEAM_ID"),
      keyId: credential("APPLE_KEY_ID"),
      publicKeyPem: createPublicKey(appleKey).export({ type: "spki", format: "pem" }).toString(),
      redirectUris: [`${hubOrigin}/auth/apple/callback`, ANDROID_REDIRECT_URI],
      notificationUrl: `http://127.0.0.1:${hub.PORT}/auth/apple/notifications`,
    },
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
