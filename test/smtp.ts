import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import type { AddressInfo } from "node:net";
import path from "node:path";
import { SMTPServer, type SMTPServerOptions } from "smtp-server";
import { onTestFinished } from "vitest";

export const refusal = (responseCode: number, text = "No") =>
  Object.assign(new Error(text), { responseCode });

/** A self-signed certificate, such as Debian makes for Postfix. */
export function makeCertificate(folder: string, name: string) {
  const [keyFile, certFile] = [path.join(folder, "key.pem"), path.join(folder, "cert.pem")];
  const command = `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 1 -subj /CN=${name} -addext basicConstraints=CA:FALSE`;
  const files = ["-keyout", keyFile, "-out", certFile, "-addext", `subjectAltName=DNS:${name}`];
  execFileSync("openssl", [...command.split(" "), ...files], { stdio: "pipe" });
  return { keyFile, certFile, key: readFileSync(keyFile), cert: readFileSync(certFile) };
}

interface Options extends SMTPServerOptions {
  port?: number;
  /** With this, the server wants a login. */
  password?: string;
  /** Runs once the server has a message. It replies when this settles. */
  beforeAccepting?: (message: string) => unknown;
}

/** A mail server on loopback until the end of the test. It has TLS only if it is given a key. */
export async function startSmtp({ port = 0, password, beforeAccepting, ...options }: Options = {}) {
  const smtp = { port, url: "", password, messages: [] as string[], logins: [] as string[] };
  const server = new SMTPServer({
    disabledCommands: [...(password ? [] : ["AUTH"]), ...(options.key ? [] : ["STARTTLS"])],
    disableReverseLookup: true,
    closeTimeout: 100,
    onAuth(login, _session, done) {
      smtp.logins.push(login.password!);
      done(login.password === smtp.password ? null : refusal(535), { user: login.username });
    },
    async onData(stream, _session, done) {
      const message = Buffer.concat(await stream.toArray()).toString();
      smtp.messages.push(message);
      await beforeAccepting?.(message);
      done();
    },
    ...options,
  });
  // A client that refuses the certificate hangs up.
  server.on("error", () => undefined);
  await once(server.listen(port, "127.0.0.1"), "listening");
  onTestFinished(() => new Promise((resolve) => server.close(resolve)));
  smtp.port = (server.server.address() as AddressInfo).port;
  const login = password ? `postmaster:${encodeURIComponent(password)}@` : "";
  smtp.url = `${options.secure ? "smtps" : "smtp"}://${login}127.0.0.1:${smtp.port}`;
  return smtp;
}
