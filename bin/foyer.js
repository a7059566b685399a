#!/usr/bin/env node
import { existsSync } from "node:fs";
import process from "node:process";
import { URL } from "node:url";

const built = new URL("../dist/foyer.js", import.meta.url);

if (existsSync(built)) {
  await import(built.href);
} else {
  console.error(
    "This copy of Foyer is not built. From a git URL, install it without --ignore-scripts; in a checkout, run: npm run build",
  );
  process.exitCode = 1;
}
