import { rmSync } from "node:fs";
import { startEmbeddedPostgres } from "@/lib/platform/db/embedded";
import { startDemo } from "./demo";
import { temporaryFolder } from "./program";

/** One PostgreSQL server and one demo for the whole run. Workers find them through the environment. */
export default async function setUp() {
  const folder = (process.env.E2E_FOLDER = temporaryFolder());
  const postgres = await startEmbeddedPostgres(folder);
  const cleanUp = async () => {
    await postgres.release();
    rmSync(folder, { recursive: true, force: true });
  };
  try {
    process.env.E2E_POSTGRES_URL = postgres.url;
    const { demo, program } = await startDemo();
    Object.assign(process.env, { E2E_PORT: demo.hubPort, E2E_DATABASE_URL: demo.databaseUrl });
    return () => program.stop().then(cleanUp);
  } catch (error) {
    await cleanUp();
    throw error;
  }
}
