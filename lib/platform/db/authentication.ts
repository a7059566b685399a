import type pg from "pg";
import type { DatabaseAddress } from "@/lib/platform/config/database-address";
import { DatabaseProblem } from "./problem";

/** By the names of psql's `require_auth`, where each entry may begin with ! to mean "any but". */
function isAllowed(method: string, requireAuth: string | undefined): boolean {
  const entries = requireAuth?.split(",") ?? [];
  return entries.every((entry) => entry.startsWith("!"))
    ? !entries.includes(`!${method}`)
    : entries.includes(method);
}

function refusalOf(
  { setting, parameters }: DatabaseAddress,
  method: string,
  isBound: boolean,
): DatabaseProblem | undefined {
  const unmet = (parameter: string, fix: string): DatabaseProblem =>
    new DatabaseProblem({
      cause: `${setting} has ${parameter}, which the server's way of logging in does not meet.`,
      fix,
    });
  if (parameters.channel_binding === "require" && !isBound) {
    return unmet(
      "channel_binding=require",
      "Remove it, or use sslmode=verify-full and scram-sha-256 on the server.",
    );
  }
  if (isAllowed(method, parameters.require_auth)) return undefined;
  return unmet("require_auth=", `Remove it, or write require_auth=${method}.`);
}

/**
 * Holds the server to `channel_binding=require` and `require_auth=`, which the driver does not do.
 * Returns a function to call once connected, which throws if the server skipped the exchange or its own proof.
 */
export function guardAuthentication({ connection, ssl }: pg.Client, address: DatabaseAddress): () => void {
  let isComplete = false;
  const check = (method: string, isBound = false): void => {
    const refusal = refusalOf(address, method, isBound);
    // These listeners run before the driver's, so no password is sent.
    if (refusal) connection.stream.destroy(refusal);
    else isComplete = method !== "scram-sha-256";
  };
  connection.on("authenticationCleartextPassword", () => check("password"));
  connection.on("authenticationMD5Password", () => check("md5"));
  connection.on("authenticationSASL", ({ mechanisms }: { mechanisms: string[] }) =>
    check("scram-sha-256", Boolean(ssl) && mechanisms.includes("SCRAM-SHA-256-PLUS")),
  );
  connection.on("authenticationSASLFinal", () => (isComplete = true));
  return () => {
    const refusal = isComplete ? undefined : refusalOf(address, "none", false);
    if (refusal) throw refusal;
  };
}

/** The driver throws inside its socket's listener when asked for GSSAPI or SSPI, which would end the process. */
export function catchUnknownMethods({ connection, ssl }: pg.Client): void {
  connection.once(ssl ? "sslconnect" : "connect", () => {
    const { stream } = connection;
    for (const parse of stream.listeners("data") as ((bytes: Buffer) => void)[]) {
      stream.off("data", parse).on("data", (bytes: Buffer) => {
        try {
          parse(bytes);
        } catch (error) {
          if (!(error instanceof Error && error.message.startsWith("Unknown authentication"))) throw error;
          stream.destroy(error);
        }
      });
    }
  });
}
