import js from "@eslint/js";
import reactHooks from "eslint-plugin-react-hooks";
import { defineConfig, globalIgnores } from "eslint/config";
import ts from "typescript-eslint";

const tests = ["**/*.test.{ts,tsx}", "e2e/**", "test/**"];

const noDemo = { group: ["@/demo/*"], message: "Production code never imports the demo." };
const noViews = {
  group: ["react", "react-dom", "next", "next/*", "@/app/*", "@/components/*", "@/cli/*", "@/server/*"],
  message: "lib/ takes and returns plain values or Web Request and Response.",
};
const forbid = (files, ...patterns) => ({
  files,
  ignores: tests,
  rules: {
    "@typescript-eslint/no-restricted-imports": [
      "error",
      { patterns: [{ group: ["../*"], message: "Import from another folder as @/…" }, ...patterns] },
    ],
  },
});

// Each imports only from itself and those before it.
const layers = ["platform", "domain", "flows", "operations"];
const noUpwardImport = (index) => ({
  regex: `^@/lib/(?!(${layers.slice(0, index + 1).join("|")})/)`,
  message: "Imports point one way; see docs/architecture.md.",
});

export default defineConfig(
  globalIgnores([
    "**/.next",
    "**/dist",
    ".foyer",
    "lib/platform/db/generated",
    "next-env.d.ts",
    "test-results",
    "public/foyer.js",
  ]),
  js.configs.recommended,
  {
    files: ["**/*.{ts,tsx}"],
    extends: [ts.configs.strict],
  },
  {
    files: ["**/*.{ts,tsx}"],
    ignores: [...tests, "bench/better-auth/**"],
    extends: [ts.configs.recommendedTypeCheckedOnly],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
    },
  },
  { files: ["**/*.tsx"], extends: [reactHooks.configs.flat.recommended] },
  { files: tests, rules: { "@typescript-eslint/no-non-null-assertion": "off", "no-empty-pattern": "off" } },
  { files: ["**/*.js"], languageOptions: { globals: { console: "readonly" } } },
  forbid(["app/**", "server/**", "server.ts", "proxy.ts"], noDemo),
  forbid(["components/**"], noDemo, {
    group: ["@/lib/platform/db/*", "@/lib/platform/config/*", "@/lib/platform/crypto/*"],
    allowTypeImports: true,
    message: "Views get no database and no secrets.",
  }),
  forbid(["lib/**"], noDemo, noViews),
  ...layers.map((layer, index) => forbid([`lib/${layer}/**`], noDemo, noViews, noUpwardImport(index))),
);
