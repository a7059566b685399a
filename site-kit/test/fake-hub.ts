import { once } from "node:events";
import { createServer, get, type IncomingMessage, type RequestListener } from "node:http";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";
import { onTestFinished } from "vitest";

interface FakeHub {
  port: number;
  calls: IncomingMessage[];
  options: { hubOrigin: string; hubInternalUrl: string };
}

interface Visit {
  status: number | undefined;
  headers: IncomingMessage["headers"];
  body: string;
}

export const COOKIE = "__Secure-foyer-session=good";

export const ANSWER = {
  user: {
    id: "u1",
    email: "ada@example.test",
    emailVerified: true,
    name: "Ada",
    username: null,
    avatarUrl: null,
    role: null,
    referralCode: "ADA1",
    locale: "en",
  },
  session: {
    id: "s1",
    method: "google",
    createdAt: "2026-01-01T00:00:00Z",
    expiresAt: "2026-02-01T00:00:00Z",
  },
  membership: null,
};

/** Listens on loopback until the test ends. */
export async function serve(listener: RequestListener): Promise<number> {
  const server = createServer(listener).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => {
    server.close();
    server.closeAllConnections();
  });
  return (server.address() as AddressInfo).port;
}

export function answering(status: number, body: unknown = {}): RequestListener {
  return (_request, response) => response.writeHead(status).end(JSON.stringify(body));
}

export const hangingUp: RequestListener = (request) => request.socket.destroy();

const checkingCookie: RequestListener = (request, response) =>
  (request.headers.cookie?.includes(COOKIE) ? answering(200, ANSWER) : answering(401))(request, response);

export async function startFakeHub(listener = checkingCookie): Promise<FakeHub> {
  const calls: IncomingMessage[] = [];
  const port = await serve((request, response) => {
    calls.push(request);
    listener(request, response);
  });
  const options = { hubOrigin: "https://id.example.test", hubInternalUrl: `http://127.0.0.1:${port}` };
  return { port, calls, options };
}

/** Unlike fetch, this can set Host. */
export async function visit(
  port: number,
  path: string,
  headers: Record<string, string> = {},
): Promise<Visit> {
  const request = get({
    host: "127.0.0.1",
    port,
    path,
    headers: { host: "studio.example.test", accept: "text/html", ...headers },
  });
  const [response] = (await once(request, "response")) as [IncomingMessage];
  return { status: response.statusCode, headers: response.headers, body: await text(response) };
}

export function returnToOf(url: string | null | undefined): string | null {
  return url ? new URL(url).searchParams.get("return_to") : null;
}
