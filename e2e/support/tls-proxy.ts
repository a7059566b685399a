import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { request as forward } from "node:http";
import { createServer } from "node:https";
import type { AddressInfo } from "node:net";
import path from "node:path";
import { listen } from "@/lib/platform/process/listen";
import { temporaryFolder } from "./program";

function makeCertificate() {
  const cwd = temporaryFolder();
  const command = "req -x509 -newkey rsa:2048 -nodes -days 1 -keyout key -out cert -subj /CN=example.test";
  execFileSync(
    "openssl",
    [...command.split(" "), "-addext", "subjectAltName=DNS:*.example.test,IP:127.0.0.1"],
    {
      cwd,
      stdio: "pipe",
    },
  );
  const file = path.join(cwd, "cert");
  return { key: readFileSync(path.join(cwd, "key")), cert: readFileSync(file), file };
}

/** Ends TLS for `*.example.test` and passes each request to a loopback port, as a production proxy would. */
export async function startTlsProxy(
  portFor: (host: string) => number,
  addedFor: (host: string) => Record<string, string> = () => ({}),
) {
  const { file: certificateFile, ...certificate } = makeCertificate();
  const server = createServer(certificate, (request, response) => {
    const { method, url, socket } = request;
    const headers = {
      ...request.headers,
      "x-forwarded-proto": "https",
      "x-forwarded-for": socket.remoteAddress,
    };
    const upstream = forward({
      host: "127.0.0.1",
      port: portFor(headers.host ?? ""),
      method,
      path: url,
      headers,
    });
    upstream.on("response", (answer) => {
      const added = Object.entries(addedFor(request.headers.host ?? "")).flat();
      answer.pipe(response.writeHead(answer.statusCode!, [...answer.rawHeaders, ...added]));
    });
    upstream.on("error", () => response.destroy());
    response.on("close", () => upstream.destroy());
    request.pipe(upstream);
  });
  await listen(server, 0, "127.0.0.1");
  return {
    port: (server.address() as AddressInfo).port,
    certificateFile,
    stop: () => server.close().closeAllConnections(),
  };
}
