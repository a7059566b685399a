import path from "node:path";
import { defineConfig } from "vitest/config";

const root = path.resolve(import.meta.dirname, "../..");

// Apart from `npm test`, because these install from the registry and build the project anew.
export default defineConfig({
  root,
  resolve: { alias: [{ find: /^@\//, replacement: `${root}/` }] },
  test: {
    include: ["test/packages/*.check.ts"],
    maxWorkers: 2,
    testTimeout: 30 * 60_000,
    // Removing an installation takes a while.
    hookTimeout: 5 * 60_000,
    expect: { requireAssertions: true },
  },
});
