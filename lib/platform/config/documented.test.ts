import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { parseSettings } from "./config";
import { readEnvironment } from "./environment";
import { OIDC_SUFFIXES } from "./oidc-providers";
import { SECRET_SETTINGS, settingsSchema } from "./settings";

const rows = Array.from(readFileSync("docs/settings.md", "utf8").matchAll(/^\| `(\w+)` *(†?)/gm));

it("documents every setting, and no other", () => {
  expect(rows.map(([, name]) => name).sort()).toEqual(
    [...Object.keys(settingsSchema.shape), ...OIDC_SUFFIXES.map((suffix) => `OIDC_CORP_${suffix}`)].sort(),
  );
});

it("marks the settings that can come from a file", () => {
  expect(rows.flatMap(([, name, mark]) => (mark ? name : [])).sort()).toEqual(
    [...SECRET_SETTINGS, "OIDC_CORP_CLIENT_SECRET"].sort(),
  );
});

it("has an example file that lacks only the secret", () => {
  const { problems } = parseSettings(readEnvironment(".env.example", {}));
  expect(problems.map(({ setting }) => setting)).toEqual(["FOYER_SECRET"]);
});
