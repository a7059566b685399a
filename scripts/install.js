// Installs the dependencies when they are missing or out of date. Plain JavaScript: it runs before any are there.
import { execSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";

/** @typedef {Record<string, { version?: string, optional?: boolean, link?: boolean }>} Packages */

/** @type {(file: string) => Packages} */
const packagesIn = (file) => (existsSync(file) ? JSON.parse(readFileSync(file, "utf8")).packages : {});

const installed = packagesIn("node_modules/.package-lock.json");
const isStale = Object.entries(packagesIn("package-lock.json")).some(
  ([path, wanted]) =>
    path.startsWith("node_modules/") &&
    !wanted.optional &&
    !wanted.link &&
    installed[path]?.version !== wanted.version,
);

if (isStale) execSync("npm ci --include=dev --ignore-scripts --no-audit --no-fund", { stdio: "inherit" });
