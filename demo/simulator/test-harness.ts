import { generateKeyPairSync } from "node:crypto";
import { createServer, type RequestListener } from "node:http";
import type { AddressInfo } from "node:net";
import { type Fields, presentFields, queryFields } from "./oauth";
import type { WebClient } from "./options";
import { createSimulator, type SimulatorOptions } from "./simulator";

export const hub = "http://id.foyer.localhost:3000";
export const appleKey = generateKeyPairSync("ec", { namedCurve: "P-256" });

export const google = {
  clientId: "web.apps.googleusercontent.com",
  clientSecret: "google-secret",
  origins: [hub],
  redirectUris: [`${hub}/auth/google/callback`],
};

export const apple = {
  clientId: "com.example.web",
  teamId: "TEAM123456",
  keyId: "KEY1234567",
  publicKeyPem: appleKey.publicKey.export({ type: "spki", format: "pem" }).toString(),
  redirectUris: [`${hub}/auth/apple/callback`],
};

const webClient = (id: string): WebClient => ({
  clientId: `${id}-client`,
  clientSecret: `${id} secret~`,
  redirectUris: [`${hub}/auth/${id}/callback`],
});
export const microsoft = webClient("microsoft");
export const github = webClient("github");
export const corp = webClient("corp");

export interface TestServer {
  url: string;
  close(): void;
  get(path: string, headers?: Record<string, string>): Promise<Response>;
  postForm(path: string, fields: Fields, headers?: Record<string, string>): Promise<Response>;
  control(name: string, body: object): Promise<Response>;
}

export function withQuery(path: string, fields: Fields): string {
  return `${path}?${new URLSearchParams(presentFields(fields)).toString().replaceAll("+", "%20")}`;
}

export async function serve(listener: RequestListener): Promise<TestServer> {
  const server = createServer(listener);
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  const send = (path: string, init: RequestInit): Promise<Response> =>
    fetch(url + path, { redirect: "manual", ...init });
  return {
    url,
    close: () => server.close().closeAllConnections(),
    get: (path, headers) => send(path, { headers }),
    postForm: (path, fields, headers) =>
      send(path, { method: "POST", headers, body: new URLSearchParams(presentFields(fields)) }),
    control: (name, body) => send(`/_control/${name}`, { method: "POST", body: JSON.stringify(body) }),
  };
}

export async function startSimulator(options: Partial<SimulatorOptions> = {}): Promise<TestServer> {
  return serve(
    await createSimulator({
      origin: "http://accounts.localhost:3002",
      google,
      apple,
      microsoft,
      github,
      oidc: [],
      ...options,
    }),
  );
}

export async function jsonOf(response: Promise<Response>): Promise<unknown> {
  return (await response).json();
}

export async function refusalOf(pending: Promise<Response>): Promise<[status: number, error: unknown]> {
  const response = await pending;
  return [response.status, ((await response.json()) as { error?: unknown }).error];
}

/** The example of RFC 7636, appendix B. */
export const pkce = {
  verifier: "dBjftJeZ4CVP-mB92K27uhbUJU1p1r_wW1gFWFOEjXk",
  request: { code_challenge: "E9Melhoa2OwvFrEMTJguCHaoeK1t8URWbuGJSstw-cM", code_challenge_method: "S256" },
};

interface TestFlow {
  page(path: string, fields?: Fields): string;
  /** The query of the callback, after a press in the chooser. */
  choose(path: string, choice: Fields, fields?: Fields): Promise<Fields>;
  /** The query of the callback, through the control endpoint. */
  control(path: string, choice: object, fields?: Fields): Promise<Fields>;
  exchange(path: string, callback: Fields, fields?: Fields, accept?: string): Promise<Response>;
}

/** One client's two steps of a code flow. Each takes fields that differ from a correct request's. */
export function codeFlowOf(server: TestServer, client: WebClient, scope: string): TestFlow {
  const named = { client_id: client.clientId, redirect_uri: client.redirectUris[0] };
  const page = (path: string, fields: Fields = {}): string =>
    withQuery(path, {
      ...named,
      response_type: "code",
      scope,
      state: "s",
      nonce: "n",
      ...pkce.request,
      ...fields,
    });
  return {
    page,
    async choose(path: string, choice: Fields, fields?: Fields): Promise<Fields> {
      const response = await server.postForm(page(path, fields), choice);
      const location = response.headers.get("location");
      if (!location) throw new Error(await response.text());
      return queryFields(new URL(location));
    },
    async control(path: string, choice: object, fields?: Fields): Promise<Fields> {
      const answer = await jsonOf(
        server.control("authorize", { url: server.url + page(path, fields), ...choice }),
      );
      return queryFields(new URL((answer as { url: string }).url));
    },
    exchange(
      path: string,
      { code }: Fields,
      fields?: Fields,
      accept = "application/json",
    ): Promise<Response> {
      const proof = { client_secret: client.clientSecret, code_verifier: pkce.verifier };
      return server.postForm(
        path,
        { ...named, ...proof, grant_type: "authorization_code", code, ...fields },
        { accept },
      );
    },
  };
}

/** The hidden fields of a page that posts itself to the client. */
export async function postedFields(response: Promise<Response>): Promise<Fields> {
  const inputs = (await (await response).text()).matchAll(/type="hidden" name="(.*?)" value="(.*?)"/g);
  const unescape = (text: string): string =>
    text.replace(/&#(\d+);/g, (_, code) => String.fromCharCode(Number(code)));
  return Object.fromEntries([...inputs].map(([, name = "", value = ""]) => [name, unescape(value)]));
}
