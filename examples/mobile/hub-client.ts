export interface Tokens {
  accessToken: string;
  refreshToken: string;
  expiresIn: number;
}

interface Answer {
  tokens?: Tokens;
  accessToken?: string;
  error?: { code: string; message: string; challenge?: string };
}

/** What only the app can do. */
export interface App {
  hub: string;
  askForTerms(): Promise<boolean>;
  askForCode(): Promise<string>;
  /** The address has an account already, and the person must show that it is theirs. */
  askForPassword(): Promise<{ login: string; password: string }>;
}

async function post(hub: string, path: string, body: object, token?: string): Promise<Answer> {
  const headers = { "content-type": "application/json", ...(token && { authorization: `Bearer ${token}` }) };
  const response = await fetch(hub + path, { method: "POST", headers, body: JSON.stringify(body) });
  return (await response.json()) as Answer;
}

/** `googleToken` is the ID token from Google's SDK. */
export async function signIn(app: App, googleToken: string): Promise<Tokens> {
  let answer = await post(app.hub, "/api/auth/google/signin", { googleToken });
  if (answer.error?.code === "USER_NOT_FOUND") {
    answer = await post(app.hub, "/api/auth/google/signup", { googleToken, terms: await app.askForTerms() });
  } else if (answer.error?.code === "ACCOUNT_PROOF_REQUIRED") {
    const link = answer.error.challenge;
    answer = await post(app.hub, "/api/auth/password/signin", { ...(await app.askForPassword()), link });
  }
  if (answer.error?.code === "TOTP_REQUIRED") {
    const { challenge } = answer.error;
    answer = await post(app.hub, "/api/auth/totp", { challenge, code: await app.askForCode() });
  }
  if (!answer.tokens) throw new Error(answer.error?.message);
  return answer.tokens;
}

/** What to send to `site`, a slug or a host, as `Authorization: Bearer …`. It lasts 15 minutes. */
export async function tokenFor(hub: string, tokens: Tokens, site: string): Promise<string> {
  const { accessToken, error } = await post(hub, "/api/auth/site-token", { site }, tokens.accessToken);
  if (!accessToken) throw new Error(error?.message);
  return accessToken;
}

/** `undefined` means that the session has ended. Any other failure throws, and the old tokens stay good. */
export async function refresh(hub: string, { refreshToken }: Tokens): Promise<Tokens | undefined> {
  const { tokens, error } = await post(hub, "/api/auth/refresh", { refreshToken });
  if (error && error.code !== "INVALID_REFRESH_TOKEN") throw new Error(error.message);
  return tokens;
}

export async function signOut(hub: string, { accessToken }: Tokens): Promise<void> {
  const headers = { authorization: `Bearer ${accessToken}` };
  const response = await fetch(`${hub}/api/auth/logout`, { method: "POST", headers });
  if (!response.ok) throw new Error(`The hub answered ${response.status}.`);
}
