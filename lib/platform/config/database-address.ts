import { existsSync, readFileSync } from "node:fs";
import { isIP } from "node:net";
import { userInfo } from "node:os";
import type { ConnectionOptions, SecureVersion } from "node:tls";
import { AddressError, readConnectionString, type Parameters } from "./connection-string";

/** What a database URL asks for. */
export interface DatabaseAddress {
  /** For messages. */
  setting: string;
  /** A name, an IP address or a socket's folder. */
  host: string;
  /** Tried when `host` is only a guess and fails. */
  otherHost?: string;
  port: number;
  user?: string;
  parameters: Parameters;
}

// Not /tmp on a server, where any account could put a socket that asks for the password.
const SOCKET_FOLDER = process.platform === "darwin" ? "/tmp" : "/var/run/postgresql";
const TLS_VERSIONS: SecureVersion[] = ["TLSv1", "TLSv1.1", "TLSv1.2", "TLSv1.3"];

/** Parameters of psql and Prisma that have no effect here although the operator counts on one. */
const REPLACEMENTS = new Map(
  Object.entries({
    passfile: "Name that file in the environment variable PGPASSFILE.",
    service: "Write the service's values into the URL.",
    requirepeer: "Remove it, and keep the socket in a folder that only PostgreSQL may write to.",
    sslcrldir: "Put the lists into one file, and name it in sslcrl=FILE.",
    sslidentity: "Convert it to PEM files, and name them in sslcert=FILE&sslkey=FILE.",
    sslaccept: "Use sslmode=verify-full, or sslmode=no-verify to accept any certificate.",
    connection_limit: "Set FOYER_DATABASE_CONNECTIONS instead.",
    search_path: "Write schema=NAME instead.",
    currentSchema: "Write schema=NAME instead.",
  }),
);

/** Those that are followed, and those that are safely passed over. */
const UNDERSTOOD = new Set(
  `host hostaddr port dbname user password schema options connect_timeout application_name fallback_application_name
   statement_timeout lock_timeout idle_in_transaction_session_timeout query_timeout pgbouncer
   ssl sslmode requiressl uselibpqcompat sslrootcert sslcert sslkey sslpassword sslcertmode sslcrl sslnegotiation
   ssl_min_protocol_version ssl_max_protocol_version channel_binding require_auth
   client_encoding keepalives keepalives_idle keepalives_interval keepalives_count tcp_user_timeout sslcompression
   sslsni gssencmode target_session_attrs load_balance_hosts replication pool_timeout socket_timeout statement_cache_size`.split(
    /\s+/,
  ),
);

/** Throws an `AddressError` for what cannot work. */
export function parseDatabaseAddress(text: string, setting = "DATABASE_URL"): DatabaseAddress {
  const parameters = readConnectionString(text);
  const { PGHOST, PGPORT, PGUSER, USER } = process.env;
  const named = parameters.hostaddr ?? parameters.host ?? (PGHOST || undefined);
  refuseUnsupported(parameters, named);

  const port = Number(parameters.port ?? (PGPORT || 5432));
  if (!Number.isInteger(port) || port < 1 || port > 65535) {
    throw new AddressError("must have a port from 1 to 65535, such as 5432.");
  }
  const socket = !named && existsSync(`${SOCKET_FOLDER}/.s.PGSQL.${port}`) ? SOCKET_FOLDER : undefined;
  const address = {
    setting,
    host: named ?? socket ?? "localhost",
    otherHost: socket && "localhost",
    port,
    user: parameters.user ?? (PGUSER || USER || accountName()),
    parameters,
  };
  const isEncrypted = Boolean(tlsOptions(address));
  if (parameters.sslnegotiation === "direct" && !isEncrypted) {
    throw new AddressError(
      "has sslnegotiation=direct, which needs TLS. Remove it, or use sslmode=verify-full.",
    );
  }
  return address;
}

function accountName(): string | undefined {
  try {
    return userInfo().username;
  } catch {
    // A container may run under an id that has no name.
    return undefined;
  }
}

function refuseUnsupported(parameters: Parameters, host: string | undefined): void {
  const { service, gssencmode, replication, target_session_attrs, sslnegotiation, schema } = parameters;
  const refusals: [applies: unknown, fix: string][] = [
    [
      host?.includes(",") || parameters.port?.includes(","),
      "names several hosts, and Foyer connects to one. Keep only the primary's host and port, or use a name that follows the primary.",
    ],
    [host?.startsWith("@"), "names an abstract socket. Use host=localhost or a socket's folder."],
    [
      service && !host,
      "has service=, but Foyer reads no service file. Write its host, user and dbname instead.",
    ],
    [
      gssencmode === "require",
      "asks for GSSAPI, which Foyer lacks. Replace gssencmode=require with sslmode=verify-full.",
    ],
    [
      /^(true|on|yes|1|database)$/i.test(replication ?? ""),
      "asks for a replication connection. Remove replication=.",
    ],
    [
      /^(read-only|standby)$/.test(target_session_attrs ?? ""),
      "asks for a server that cannot be written to. Remove target_session_attrs=.",
    ],
    [
      !/^(postgres|direct)$/.test(sslnegotiation ?? "postgres"),
      "must have sslnegotiation=postgres or direct.",
    ],
    [
      schema && (Buffer.byteLength(schema) > 63 || /^pg_|^\$user$|["\0]/.test(schema)),
      "must have a schema= of at most 63 bytes, without quotes, that does not begin with pg_.",
    ],
  ];
  const refusal = refusals.find(([applies]) => applies);
  if (refusal) throw new AddressError(refusal[1]);
}

export interface Remark {
  cause: string;
  fix: string;
}

/** What the URL says to no effect. It is no reason to refuse, since other programs may share the URL. */
export function ignoredParameters({ setting, parameters }: DatabaseAddress): Remark[] {
  const remarks = Object.keys(parameters)
    .filter((name) => !UNDERSTOOD.has(name))
    .map((name) => ({
      cause: `Foyer ignores ${/^\w{1,40}$/.test(name) ? `${name}=` : "a parameter"} in ${setting}.`,
      fix: REPLACEMENTS.get(name) ?? "Remove it, or correct its name.",
    }));
  if (parameters.sslcert && !parameters.sslkey) {
    remarks.push({
      cause: `Foyer ignores sslcert= without sslkey= in ${setting}.`,
      fix: "Add sslkey=FILE. If the file is the server's CA, as in Prisma, name it in sslrootcert= instead.",
    });
  }
  return remarks;
}

const lastRead = new Map<string, string>();

/** Read for each connection, so that a renewed certificate needs no restart. */
function readPem(parameters: Parameters, name: string): string | undefined {
  const file = parameters[name];
  if (file === undefined) return undefined;
  try {
    lastRead.set(file, readFileSync(/* turbopackIgnore: true */ file, "utf8"));
  } catch {
    if (!lastRead.has(file)) {
      throw new AddressError(`names a file in ${name}= that cannot be read. Check its path and permissions.`);
    }
  }
  return lastRead.get(file);
}

function sslModeOf(parameters: Parameters): string {
  const { sslmode, ssl, requiressl, sslrootcert, sslcert, sslkey, sslnegotiation } = parameters;
  if (sslmode) return sslmode;
  if (sslrootcert || sslcert || sslkey || requiressl === "1") return "verify-full";
  if (ssl) return ssl === "no-verify" ? ssl : /^(0|false)$/.test(ssl) ? "disable" : "verify-full";
  if (sslnegotiation === "direct") return "verify-full";
  const inherited = process.env.PGSSLMODE;
  return !inherited || inherited === "allow" ? "disable" : inherited;
}

/** Unlike psql, every mode that uses TLS verifies the server, unless the URL says in so many words not to. */
export function tlsOptions({ host, parameters }: DatabaseAddress): ConnectionOptions | false {
  const mode = sslModeOf(parameters);
  if (mode === "disable" || host.startsWith("/")) return false;

  const ca = parameters.sslrootcert === "system" ? undefined : readPem(parameters, "sslrootcert");
  const isLikePsql = parameters.uselibpqcompat === "true";
  const acceptsAny =
    mode === "no-verify" || (isLikePsql && (mode === "prefer" || (mode === "require" && !ca)));
  // Anyone can get a certificate from a public CA, so only a private one vouches for a server without its name.
  const acceptsAnyName = ca && (mode === "verify-ca" || (isLikePsql && mode === "require"));
  const hasIdentity = parameters.sslkey && parameters.sslcertmode !== "disable";
  const version = (name: string): SecureVersion | undefined =>
    TLS_VERSIONS.find((known) => known === parameters[name]);
  return {
    ca,
    crl: readPem(parameters, "sslcrl"),
    minVersion: version("ssl_min_protocol_version"),
    maxVersion: version("ssl_max_protocol_version"),
    ...(acceptsAny && { rejectUnauthorized: false }),
    ...(acceptsAnyName && { checkServerIdentity: () => undefined }),
    ...(parameters.hostaddr &&
      parameters.host &&
      (isIP(parameters.host) ? { host: parameters.host } : { servername: parameters.host })),
    ...(hasIdentity && {
      cert: readPem(parameters, "sslcert"),
      key: readPem(parameters, "sslkey"),
      passphrase: parameters.sslpassword,
    }),
  };
}
