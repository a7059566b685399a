import { execFile } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import path from "node:path";
import { promisify } from "node:util";
import { z } from "zod";
import { config } from "@/lib/platform/config/config";
import type { Rig, Server } from "./rig";

const FOLDER = path.resolve("bench/better-auth");
const NEXT = path.join(FOLDER, "node_modules/next/dist/bin/next");

const run = promisify(execFile);
const cookiesSchema = z.array(z.object({ database: z.string(), cached: z.string() }));

export interface Rival {
  version: string;
  /** Reads the session from the database on every check. */
  database: Server;
  /** Trusts a signed cookie, and so goes on accepting a revoked session. */
  cached: Server;
  cookies: z.infer<typeof cookiesSchema>;
}

/** Better Auth in a Next.js route handler: a production build, with the same people on the same PostgreSQL. */
export async function startBetterAuth(rig: Rig, people: number): Promise<Rival> {
  const manifest = path.join(FOLDER, "node_modules/better-auth/package.json");
  if (!existsSync(NEXT)) await run("npm", ["ci", "--ignore-scripts"], { cwd: FOLDER });
  const settings = {
    DATABASE_URL: await rig.createDatabase(),
    GOOGLE_CLIENT_ID: config().GOOGLE_OAUTH_CLIENT_ID,
    GOOGLE_KEYS_URL: `http://127.0.0.1:${rig.simulatorPort}/oauth2/v3/certs`,
  };
  const env = { ...process.env, ...settings, NEXT_TELEMETRY_DISABLED: "1", COOKIE_CACHE: "true" };
  const file = path.join(rig.folder, "better-auth-cookies.json");
  await run(process.execPath, [NEXT, "build"], { cwd: FOLDER, env });
  await run(process.execPath, ["--import", "tsx", "seed.ts", String(people), file], { cwd: FOLDER, env });

  const start = (COOKIE_CACHE: string): Promise<Server> =>
    rig.serve([NEXT, "start", "-H", "127.0.0.1"], { ...settings, COOKIE_CACHE }, FOLDER);
  return {
    version: z.object({ version: z.string() }).parse(JSON.parse(readFileSync(manifest, "utf8"))).version,
    database: await start("false"),
    cached: await start("true"),
    cookies: cookiesSchema.parse(JSON.parse(readFileSync(file, "utf8"))),
  };
}
