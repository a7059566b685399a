import { inject } from "vitest";
import { createDatabaseOn } from "./sql";

export { sql } from "./sql";

/** An empty database on the run's server. */
export const createDatabase = () => createDatabaseOn(inject("postgresUrl"));
