import { createServer } from "node:http";
import { exportJWK, generateKeyPair } from "jose";
import OidcProvider from "oidc-provider";
import { afterAll, beforeAll } from "vitest";
import { HUB, listenOnLoopback } from "./hub";

export const SECRET = "a-secret_with+odd/characters%20";

/** The real oidc-provider on loopback, with one client for the hub's provider `id`. Its accounts are whatever a test says. */
export function useOpenIdIssuer(id: string, configuration: object = {}) {
  const server = createServer();
  const accounts = new Map<string, object>();
  let listener: ReturnType<OidcProvider["callback"]>;
  let provider: OidcProvider;

  async function startWithNewKey() {
    const { privateKey } = await generateKeyPair("ES256", { extractable: true });
    provider = new OidcProvider(issuer.url, {
      clients: [
        {
          client_id: "foyer",
          client_secret: SECRET,
          redirect_uris: [`${HUB}/auth/${id}/callback`],
          id_token_signed_response_alg: "ES256",
        },
      ],
      jwks: { keys: [await exportJWK(privateKey)] },
      claims: { email: ["email", "email_verified"], profile: ["name"] },
      features: { devInteractions: { enabled: false } },
      pkce: { required: () => true },
      cookies: { keys: ["for-a-test"] },
      ttl: { Interaction: 600, Session: 600, Grant: 600, AccessToken: 600, IdToken: 600 },
      findAccount: (_context: unknown, sub: string) => ({
        accountId: sub,
        claims: () => ({ ...accounts.get(sub), sub }),
      }),
      ...configuration,
    });
    listener = provider.callback();
  }

  const issuer = {
    url: "",
    /** Takes requests and never answers them. */
    hangs: false,
    startWithNewKey,
    settings: (more = {}) => {
      const own = { ISSUER: issuer.url, CLIENT_ID: "foyer", CLIENT_SECRET: SECRET, ...more };
      return Object.fromEntries(
        Object.entries(own).map(([name, value]) => [`OIDC_${id.toUpperCase()}_${name}`, value]),
      );
    },

    /** Goes through the issuer's pages as a browser, and gives the callback that it ends at. */
    async authorize(page: URL, claims?: { sub: string }): Promise<URL> {
      if (claims) accounts.set(claims.sub, claims);
      const cookies = new Map<string, string>();
      let url = page;
      for (let hops = 0; hops < 6 && url.origin !== HUB; hops++) {
        const headers = { cookie: [...cookies.values()].join("; "), "x-account": claims?.sub ?? "" };
        const response = await fetch(url, { headers, redirect: "manual" });
        for (const line of response.headers.getSetCookie())
          cookies.set(line.split("=")[0]!, line.split(";")[0]!);
        if (!response.headers.has("location"))
          throw new Error(`The issuer answered: ${await response.text()}`);
        url = new URL(response.headers.get("location")!, url);
      }
      return url;
    },
  };

  server.on("request", async (request, response) => {
    if (issuer.hangs) return;
    if (!request.url!.startsWith("/interaction/")) return listener(request, response);
    const accountId = String(request.headers["x-account"]);
    if (!accountId) return provider.interactionFinished(request, response, { error: "access_denied" });
    const grant = new provider.Grant({ accountId, clientId: "foyer" });
    grant.addOIDCScope("openid email profile");
    await provider.interactionFinished(request, response, {
      login: { accountId },
      consent: { grantId: await grant.save() },
    });
  });
  beforeAll(async () => {
    issuer.url = `http://127.0.0.1:${await listenOnLoopback(server)}`;
    await startWithNewKey();
  });
  afterAll(() => void server.close().closeAllConnections());
  return issuer;
}
