import { createDatabaseOn, sql } from "@/test/sql";
import { Simulated } from "@/test/simulated";
import { freePorts, Program, temporaryFolder, type Settings } from "./program";

/** An empty database on the run's server. */
export const createDatabase = () => createDatabaseOn(process.env.E2E_POSTGRES_URL!);

/** A running demo network: its addresses, its database and the simulator's controls. */
export class Demo extends Simulated {
  readonly hub: string;
  readonly simulator: string;
  readonly inbox: string;

  constructor(
    readonly hubPort: number,
    readonly databaseUrl: string,
  ) {
    super(hubPort + 2);
    this.hub = `http://id.foyer.localhost:${hubPort}`;
    this.simulator = `http://accounts.localhost:${hubPort + 2}`;
    this.inbox = `http://mail.localhost:${hubPort + 2}`;
  }

  /** A page of the sample site on that subdomain. */
  site(name: string, path = "/") {
    return `http://${name}.foyer.localhost:${this.hubPort + 1}${path}`;
  }

  sql(text: string, values?: unknown[]) {
    return sql(this.databaseUrl, text, values);
  }

  async user(email: string) {
    return (await this.sql(`SELECT * FROM "User" WHERE email = $1`, [email]))[0];
  }

  /** Calls a route for apps. */
  async api(path: string, body: object) {
    const response = await fetch(`http://127.0.0.1:${this.hubPort}${path}`, {
      method: "POST",
      headers: { "content-type": "application/json" },
      body: JSON.stringify(body),
    });
    if (!response.ok) throw new Error(`${path} answered ${response.status}: ${await response.text()}`);
    return response.json();
  }
}

export const launchDemo = (settings: Settings) => new Program(["dist/foyer.js", "demo"], settings);

/** The production build, through the real `foyer demo`, on a database of its own. */
export async function startDemo(settings: Settings = {}) {
  const demo = new Demo(await freePorts(), settings.DATABASE_URL ?? (await createDatabase()));
  const program = await launchDemo({
    PORT: String(demo.hubPort),
    DATABASE_URL: demo.databaseUrl,
    FOYER_DATA_DIR: temporaryFolder(),
    FOYER_ADDRESS_LIMIT_FACTOR: "1000",
    ...settings,
  }).printed(/^Ready/m);
  return { demo, program };
}
