import { execFileSync } from "node:child_process";
import { copyFileSync, existsSync, rmSync, symlinkSync } from "node:fs";
import { createServer } from "node:net";
import { afterAll, afterEach, beforeAll, describe, expect, it, onTestFinished, vi } from "vitest";
import { parseSettings } from "@/lib/platform/config/config";
import { freePort, listen } from "@/lib/platform/process/listen";
import { findProgram } from "@/scripts/programs";
import { createDatabase, sql } from "@/test/database";
import { startOwnPostgres } from "@/test/own-postgres";
import { lacks } from "@/test/pgbouncer";
import { MINIMAL_SETTINGS } from "@/test/settings";
import { locateDatabase } from "./locate";
import { withClient } from "./open";

const ODD_PASSWORD = "hush @:/?#%+'é";
const WHO = `SELECT concat_ws(' ', current_user, current_database(), CASE WHEN ssl THEN 'tls' END) AS who
             FROM pg_stat_ssl WHERE pid = pg_backend_pid()`;

let server: Awaited<ReturnType<typeof startOwnPostgres>>;

const filled = (url: string) =>
  url
    .replaceAll("{port}", String(server.port))
    .replaceAll("{dir}", server.folder)
    .replaceAll("{%dir}", encodeURIComponent(server.folder));

/** Who the URL logs in as, or else what the operator is told. */
async function outcomeOf(url: string) {
  const [problem] = parseSettings({ ...MINIMAL_SETTINGS, DATABASE_URL: filled(url) }).problems;
  if (problem) return `${problem.setting} ${problem.fix}`;
  return withClient(filled(url), async (client) => (await client.query(WHO)).rows[0].who as string).catch(
    (error: Error) => (error.name === "StartupError" ? error.message : Promise.reject(error)),
  );
}

const HOST = "localhost:{port}";
const ANN = `postgres://ann:hush@${HOST}/hub`;
const CA = "sslrootcert={dir}/ca.crt";
const HOLDER = `postgres://holder@${HOST}/hub?sslmode=verify-full&${CA}`;

describe.skipIf(lacks("openssl"))("a database URL", () => {
  beforeAll(async () => {
    server = await startOwnPostgres([
      "local all peer peer",
      "local all all scram-sha-256",
      "hostssl all holder all cert",
      "hostssl all strict all scram-sha-256",
      "host all strict all reject",
      "host all plain all password",
      "host all trusted all trust",
      "host all all all scram-sha-256",
    ]);
    const passwords = {
      ann: "hush",
      strict: "hush",
      plain: "hush",
      "o d@d": ODD_PASSWORD,
      bare: "hush#?%zz",
      at: "hush@1",
    };
    for (const [role, password] of Object.entries({ ...passwords, holder: "-", trusted: "-", peer: "-" })) {
      await sql(server.adminUrl, `CREATE ROLE "${role}" LOGIN PASSWORD $$${password}$$`);
    }
    for (const name of ["hub", "ann", "a/b é"]) await sql(server.adminUrl, `CREATE DATABASE "${name}"`);
  });
  afterAll(() => server.stop());
  afterEach(() => void vi.unstubAllEnvs());

  it.for([
    [`${ANN}?sslmode=disable`, "ann hub"],
    [`postgresql://ann:hush@${HOST}?sslmode=disable`, "ann ann"],
    [`postgres://ann:hush@${HOST}/?dbname=hub&sslmode=disable`, "ann hub"],
    [`postgres://?host=localhost&port={port}&user=ann&password=hush&dbname=hub&sslmode=disable`, "ann hub"],
    [
      `postgres://o%20d%40d:${encodeURIComponent(ODD_PASSWORD)}@${HOST}/a%2Fb%20%C3%A9?sslmode=disable`,
      "o d@d a/b é",
    ],
    [`postgres://bare:hush#?%25zz@${HOST}/hub?sslmode=disable`, "bare hub"],
    [`postgres://${HOST}/?user=at&password=hush@1&dbname=hub&sslmode=disable`, "at hub"],
    ["postgres://ann:hush@[::1]:{port}/hub?sslmode=disable", "ann hub"],
    ["postgres://ann:hush@/hub?host={dir}&port={port}", "ann hub"],
    ["postgres://ann:hush@:{port}/hub?host={dir}", "ann hub"],
    ["postgres://ann:hush@?host={dir}&port={port}", "ann ann"],
    ["postgres://ann:hush@{%dir}:{port}/hub?sslmode=require", "ann hub"],
    ["host={dir} port={port} user=ann password=hush dbname=hub", "ann hub"],
    [
      String.raw`host = {dir}  port={port} user='o d@d' password='hush @:/?#%+\'é' dbname=a/b\ é`,
      "o d@d a/b é",
    ],
    [`${ANN}?sslmode=prefer&${CA}`, "ann hub tls"],
    [`${ANN}?sslmode=require&${CA}`, "ann hub tls"],
    [`${ANN}?sslmode=verify-full&${CA}&ssl_min_protocol_version=TLSv1.3`, "ann hub tls"],
    [`${ANN}?ssl=true&${CA}`, "ann hub tls"],
    [`postgres://ann:hush@127.0.0.1:{port}/hub?sslmode=verify-ca&${CA}`, "ann hub tls"],
    [`${ANN}?hostaddr=127.0.0.1&sslmode=verify-full&${CA}`, "ann hub tls"],
    [`${ANN}?sslmode=require&${CA}&channel_binding=require`, "ann hub tls"],
    [`${HOLDER}&sslcert={dir}/client.crt&sslkey={dir}/client.key`, "holder hub tls"],
    [`${HOLDER}&sslcert={dir}/client.crt&sslkey={dir}/locked.key&sslpassword=hush`, "holder hub tls"],
    [
      `${ANN}?sslmode=disable&connect_timeout=10&keepalives=1&target_session_attrs=read-write&gssencmode=disable`,
      "ann hub",
    ],
  ] as const)("leads where it leads psql: %s", async ([url, who], { skip }) => {
    skip(url.includes("::1") && !server.hasIpv6);
    expect(await outcomeOf(url)).toBe(who);
    const psql = findProgram("psql");
    // Under root the keys belong to the server's account, and psql takes only its own.
    if (!psql || url.includes("sslkey")) return;
    expect(execFileSync(psql, ["-XAtwc", WHO, filled(url)], { encoding: "utf8" }).trim()).toBe(who);
  });

  it.each([
    [ANN, "ann hub"],
    [`postgres://at:hush@1@${HOST}/hub`, "at hub"],
    [`postgres://bare:hush%23%3F%zz@${HOST}/hub`, "bare hub"],
    [`${ANN}?sslmode=no-verify`, "ann hub tls"],
    [`${ANN}?ssl=no-verify`, "ann hub tls"],
    [`${ANN}?ssl=false`, "ann hub"],
    [`${ANN}?sslmode=require&uselibpqcompat=true`, "ann hub tls"],
    [`${ANN}?sslmode=verify-full&${CA}&sslnegotiation=direct`, "ann hub tls"],
    [`${ANN}?require_auth=scram-sha-256`, "ann hub"],
    [`${ANN}?require_auth=!password,!none`, "ann hub"],
    [`${ANN}?schema=public&connection_limit=5&pool_timeout=10&pgbouncer=true&made_up=1`, "ann hub"],
  ])("works as the driver, Prisma or a later psql write it: %s", async (url, who) => {
    expect(await outcomeOf(url)).toBe(who);
  });

  it.each([
    ...["allow", "prefer", "require", "verify-ca", "verify-full"].map((mode): [string, RegExp] => [
      `${ANN}?sslmode=${mode}`,
      /does not trust.*sslrootcert=FILE.*sslmode=no-verify/,
    ]),
    [`${ANN}?sslrootcert=system`, /does not trust.*sslrootcert=FILE/],
    [`${ANN}?sslmode=verify-ca&sslrootcert={dir}/other-ca.crt`, /does not trust/],
    [`${ANN}?sslmode=require&sslrootcert={dir}/absent.crt`, /sslrootcert= that cannot be read/],
    [`${ANN}?sslmode=require&sslcert={dir}/ca.crt`, /as in Prisma, name it in sslrootcert=/],
    [`${ANN}?sslmode=require&sslaccept=accept_invalid_certs`, /ignores sslaccept=/],
    [
      `postgres://ann:hush@127.0.0.1:{port}/hub?sslmode=require&${CA}`,
      /another host name.*sslmode=verify-ca/,
    ],
    [
      `postgres://ann:hush@other.test:{port}/hub?hostaddr=127.0.0.1&sslmode=verify-full&${CA}`,
      /another host name/,
    ],
    [`postgres://strict:hush@${HOST}/hub`, /without TLS.*Add sslmode=verify-full/],
    [HOLDER, /Add sslcert=FILE&sslkey=FILE/],
    [`${HOLDER}&sslcert={dir}/other-ca.crt&sslkey={dir}/other-ca.key`, /Add sslcert=FILE&sslkey=FILE/],
    [`${HOLDER}&sslcert={dir}/client.crt&sslkey={dir}/locked.key`, /add sslpassword=/],
    [`${HOLDER}&sslcert={dir}/client.crt&sslkey={dir}/server.key`, /matching pair/],
    [`${ANN}?sslmode=no-verify&ssl_max_protocol_version=TLSv1.1`, /no TLS version/],
    [`${ANN}?channel_binding=require`, /channel_binding=require.*use sslmode=verify-full/],
    [
      `postgres://plain:hush@${HOST}/hub?sslmode=no-verify&channel_binding=require`,
      /channel_binding=require/,
    ],
    [`postgres://trusted@${HOST}/hub?sslmode=no-verify&channel_binding=require`, /channel_binding=require/],
    [`postgres://plain:hush@${HOST}/hub?require_auth=scram-sha-256`, /write require_auth=password/],
    [`postgres://trusted@${HOST}/hub?require_auth=!none`, /write require_auth=none/],
    [`postgres://ann@${HOST}/hub`, /wants a password/],
    [`postgres://ann@${HOST}/hub?passfile=/pgpass`, /PGPASSFILE/],
    [`postgres://ann:hushed@${HOST}/hub`, /refuses the user or password/],
    [`postgres://strict:hush@${HOST}?sslmode=no-verify`, /no database of that name.*user's name/],
    ["postgres://peer@/hub?host={dir}&port={port}", /Run Foyer as that account/],
    ["postgres://ann@/hub?host={dir}/data&port={port}", /Set host= to the folder/],
    [`${ANN}?options=-c%20made_up%3D1`, /Correct or remove options=/],
    [`${ANN}?options=nonsense`, /Correct or remove options=/],
    [`postgres://ann:hush@${HOST},${HOST}/hub`, /several hosts.*Keep only the primary's/],
    ["host=localhost,localhost dbname=hub", /several hosts/],
    [`postgres://ann:hush/1@${HOST}/hub`, /Percent-encode/],
    [`postgres://ann:12/hush@${HOST}/hub`, /Percent-encode/],
    ["postgres://ann:hush@::1/hub", /\[brackets\]/],
    ["postgres://ann:hush@localhost:99999/hub", /port from 1 to 65535/],
    [`${ANN}?dbname=ann`, /Remove one of them/],
    ["postgres://?service=hub", /no service file/],
    [`${ANN}?gssencmode=require`, /Replace gssencmode=require with sslmode=verify-full/],
    [`${ANN}?target_session_attrs=standby`, /Remove target_session_attrs=/],
    [`${ANN}?replication=database`, /Remove replication=/],
    [`${ANN}?sslmode=disable&sslnegotiation=direct`, /needs TLS/],
    [`${ANN}?schema=a%22b`, /without quotes/],
    ["host=localhost password='hush", /'quotes'/],
    ["jdbc:postgresql://localhost/hub", /begin with postgres:\/\/ in place of jdbc:postgresql:\/\//],
    ["hub", /must be a URL such as/],
  ])("gets the change to make: %s", async (url, advice) => {
    const message = await outcomeOf(url);
    expect(message).toMatch(advice);
    expect(message).toMatch(/^DATABASE_URL (?!.*hush)/);
  });

  it("never falls back to plain text", async () => {
    expect(await outcomeOf(`${await createDatabase()}?sslmode=prefer`)).toMatch(
      /offers no TLS.*sslmode=disable/,
    );
  });

  it("gets the change to make from a server that asks for GSSAPI", async () => {
    // The embedded server is built without it, so this one sends just that request.
    const asking = createServer((socket) => socket.once("data", () => socket.end("R\0\0\0\x08\0\0\0\x07")));
    const port = await freePort();
    await listen(asking, port, "127.0.0.1");
    onTestFinished(() => void asking.close());
    expect(await outcomeOf(`postgres://ann@127.0.0.1:${port}/hub`)).toMatch(/GSSAPI.*scram-sha-256/);
  });

  it("takes what it leaves out from psql's variables", async () => {
    const variables = { PGHOST: server.folder, PGPORT: `${server.port}`, PGUSER: "ann", PGPASSWORD: "hush" };
    for (const [name, value] of Object.entries(variables)) vi.stubEnv(name, value);
    expect(await outcomeOf("postgres://")).toBe("ann ann");
    expect(await outcomeOf("postgres://strict@/hub")).toBe("strict hub");
  });

  it("finds the socket in the usual folder when it names no host, and else tries localhost", async ({
    skip,
  }) => {
    const usual = "/var/run/postgresql";
    skip(process.getuid?.() !== 0 || !existsSync(usual));
    const socket = `.s.PGSQL.${server.port}`;
    symlinkSync(`${server.folder}/${socket}`, `${usual}/${socket}`);
    onTestFinished(() => rmSync(`${usual}/${socket}`));
    expect((await locateDatabase(filled("postgres://admin@/hub?port={port}"))).address.host).toBe(usual);
    expect(await outcomeOf("postgres:///hub?user=trusted&port={port}")).toBe("trusted hub");
  });

  it.each(["-c%20work_mem%3D7MB", "-c+work_mem%3D7MB", "-c work_mem=7MB"])(
    "passes on options=%s",
    async (options) => {
      const { rows } = await withClient(filled(`${ANN}?options=${options}`), (client) =>
        client.query("SHOW work_mem"),
      );
      expect(rows).toEqual([{ work_mem: "7MB" }]);
    },
  );

  it("names the parameters that have no effect", async () => {
    const { remarks } = await locateDatabase(filled(`${ANN}?connection_limit=5&sslmod=require&keepalives=1`));
    expect(remarks).toEqual([
      {
        cause: expect.stringContaining("connection_limit="),
        fix: expect.stringContaining("FOYER_DATABASE_CONNECTIONS"),
      },
      { cause: expect.stringContaining("sslmod="), fix: expect.stringContaining("correct its name") },
    ]);
  });

  it("has its certificates read anew for each connection", async () => {
    const url = `${ANN}?sslrootcert={dir}/renewed.crt`;
    copyFileSync(filled("{dir}/other-ca.crt"), filled("{dir}/renewed.crt"));
    expect(await outcomeOf(url)).toMatch(/does not trust/);
    copyFileSync(filled("{dir}/ca.crt"), filled("{dir}/renewed.crt"));
    expect(await outcomeOf(url)).toBe("ann hub tls");
  });
});
