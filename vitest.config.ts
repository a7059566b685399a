import { defineConfig } from "vitest/config";

const inProject = (file: string): string => `${import.meta.dirname}/${file}`;

export default defineConfig({
  resolve: {
    alias: [
      { find: /^@\//, replacement: inProject("") },
      { find: /^foyer-site$/, replacement: inProject("site-kit/src/index.ts") },
      { find: /^foyer-site\/(\w+)$/, replacement: inProject("site-kit/src/$1") },
    ],
  },
  test: {
    include: ["**/*.test.{ts,tsx}"],
    exclude: ["**/node_modules/**", "**/dist/**", ".next/**"],
    globalSetup: "test/postgres.ts",
    maxWorkers: 2,
    testTimeout: 60_000,
    hookTimeout: 60_000,
    expect: { requireAssertions: true, poll: { timeout: 15_000 } },
  },
});
