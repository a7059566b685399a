import {
  ignoredParameters,
  tlsOptions,
  type DatabaseAddress,
  type Remark,
} from "@/lib/platform/config/database-address";
import { StartupError } from "@/lib/platform/process/startup-error";

/** Something about the database that the operator must change. The doctor shows it as a finding. */
export class DatabaseProblem extends StartupError {
  /** PostgreSQL's "connection rejected", so that a request which meets it answers 503. */
  readonly code = "08004";

  constructor(readonly remark: Remark) {
    super(`${remark.cause} ${remark.fix}`);
  }
}

const NO_VERIFY = "sslmode=no-verify encrypts without checking whom it talks to.";
const CLIENT_CERTIFICATE =
  "Add sslcert=FILE&sslkey=FILE, with a certificate for this user from a CA that the server trusts.";

/** Matched in order against "CODE message". PgBouncer gives every refusal the same code. */
const FAILURES: [pattern: RegExp, cause: string, fix: string][] = [
  [
    /SELF_SIGNED|UNABLE_TO_(VERIFY|GET_ISSUER)|CERT_UNTRUSTED|CERT_SIGNATURE/,
    "the server's certificate is from a CA that this machine does not trust",
    `Add sslrootcert=FILE with that CA's certificate, which a hosting provider offers for download. ${NO_VERIFY}`,
  ],
  [
    /ERR_TLS_CERT_ALTNAME/,
    "the server's certificate is for another host name",
    `Use the name in the certificate, or sslmode=verify-ca with sslrootcert=FILE to check only the CA. ${NO_VERIFY}`,
  ],
  [
    /CERT_(HAS_EXPIRED|NOT_YET_VALID|REVOKED)|CRL/,
    "the server's certificate has expired, is revoked or is not valid yet",
    `Renew it, and check this machine's clock and any sslcrl=. ${NO_VERIFY}`,
  ],
  [
    /does not support SSL/,
    "the server offers no TLS, and Foyer never falls back to plain text",
    "Turn on ssl in PostgreSQL, or use sslmode=disable on a network that you trust.",
  ],
  [
    /ERR_OSSL|bad decrypt|key values mismatch/,
    "the client certificate or its key cannot be used",
    "Name a matching pair of PEM files in sslcert= and sslkey=, and add sslpassword= if the key is encrypted.",
  ],
  [
    /client certificate|certificate authentication|ALERT_(UNKNOWN_CA|\w*CERTIFICATE)/i,
    "the server wants a valid client certificate",
    CLIENT_CERTIFICATE,
  ],
  [
    /PROTOCOL_VERSION|NO_PROTOCOLS|UNSUPPORTED_PROTOCOL/,
    "the server speaks no TLS version that is allowed",
    "Remove ssl_min_protocol_version= and ssl_max_protocol_version=, or allow TLS 1.2 on the server.",
  ],
  [
    /unsupported startup parameter/i,
    "the pooler refuses options= and time limits in a URL",
    "Remove them, and store each with: ALTER ROLE CURRENT_USER SET name = value",
  ],
  [
    /^(42704|22023|42601|55P02) /,
    "the server refuses a setting",
    "Correct or remove options=, which takes the form options=-c%20name%3Dvalue.",
  ],
  [
    /password must be a/,
    "the server wants a password",
    "Add it, as in postgres://USER:PASSWORD@HOST/DATABASE.",
  ],
  [
    /(peer|ident) authentication/i,
    "the server lets a system account in only as the role of the same name",
    "Run Foyer as that account, or use a password and a host, as in postgres://USER:PASSWORD@localhost/DATABASE.",
  ],
  [
    /Unknown authentication/,
    "the server asks for GSSAPI or SSPI, which Foyer lacks",
    "Give this user scram-sha-256 in its pg_hba.conf, and add the password.",
  ],
  [/no PostgreSQL user name/, "no user is named", "Add one, as in postgres://USER:PASSWORD@HOST/DATABASE."],
  [
    /^28P01|authentication failed|no such user|role .* does not exist/i,
    "the server refuses the user or password",
    "Correct them, as in postgres://USER:PASSWORD@HOST/DATABASE. Percent-encode @ : / # ? and % in both.",
  ],
  [
    /^3D000|no such database/,
    "the server has no database of that name",
    "Create it with CREATE DATABASE, or correct the /DATABASE after the host. Without one, the user's name is taken.",
  ],
  [
    /^53300|no more connections/,
    "the server has no connections left",
    "Lower FOYER_DATABASE_CONNECTIONS, or raise its max_connections.",
  ],
  [
    /^42501/,
    "the user may not connect",
    "Run: GRANT CONNECT ON DATABASE name TO user. Check any options= too.",
  ],
  [
    /^(ENOENT|EACCES)/,
    "no socket can be opened in that folder",
    "Set host= to the folder in the server's unix_socket_directories, and port= to its port.",
  ],
  [
    /timeout/,
    "the server does not answer in time",
    "Check the host, the port and any firewall. For a server that is slow to wake, add connect_timeout=15.",
  ],
];

function diagnose(address: DatabaseAddress, { code = "", message }: NodeJS.ErrnoException): [string, string] {
  const text = `${code} ${message}`;
  const known = FAILURES.find(([pattern]) => pattern.test(text));
  if (known) return [known[1], known[2]];
  if (/^28000|(SSL|TLS).* required|insecure/i.test(text)) {
    const mayWantTls = !address.host.startsWith("/") && !tlsOptions(address);
    return mayWantTls
      ? [
          "the server refuses this user or machine without TLS",
          "Add sslmode=verify-full, with sslrootcert=FILE for a private CA. If that is refused too, see its pg_hba.conf.",
        ]
      : [
          "the server refuses this user or machine",
          "Allow them in its pg_hba.conf. If it says hostnossl, use sslmode=disable.",
        ];
  }
  if (address.parameters.sslnegotiation === "direct" && /ECONNRESET|ERR_SSL|terminated/.test(text)) {
    return ["the server does not begin with TLS", "Remove sslnegotiation=direct, which needs PostgreSQL 17."];
  }
  const secrets = [address.parameters.password, address.user].filter((secret) => secret !== undefined);
  // A failed look-up quotes the host, which a misplaced @ can make part of the password.
  const detail = /^E[A-Z_]+$/.test(code)
    ? code
    : secrets.reduce((rest, secret) => rest.replaceAll(secret, "…"), message);
  return [
    `the server cannot be reached (${detail})`,
    "Check that PostgreSQL runs, and the host, port and sslmode.",
  ];
}

/** Why a connection failed, and what to change in its URL. */
export function connectionProblem(address: DatabaseAddress, error: unknown): DatabaseProblem {
  if (error instanceof DatabaseProblem) return error;
  const [cause, fix] = diagnose(address, error as NodeJS.ErrnoException);
  const ignored = ignoredParameters(address).flatMap((remark) => [remark.cause, remark.fix]);
  return new DatabaseProblem({
    cause: `${address.setting} does not lead to a database: ${cause}.`,
    fix: [fix, ...ignored].join(" "),
  });
}
