import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { expect, it } from "vitest";

const GUIDES = path.join(import.meta.dirname, "../docs/guides");
/** A code block, with the link to its file on the line before if it has one. */
const BLOCK = /(?:\]\(\.\.\/\.\.\/examples\/([^)\n]+)\):\n\n)?^```(\w*)\n(.*?)^```$/gms;

const blocks = readdirSync(GUIDES).flatMap((guide) =>
  [...readFileSync(path.join(GUIDES, guide), "utf8").matchAll(BLOCK)]
    .filter(([, , language]) => language !== "sh")
    .map(([, file, , code]) => ({ guide, file, code })),
);

it.each(blocks)("prints $file in $guide exactly as it is checked", ({ file, code }) => {
  expect(file, "Put a link to the block's file in examples/ before it.").toBeDefined();
  expect(code).toBe(readFileSync(path.join(import.meta.dirname, file!), "utf8"));
});

it("shows every example in a guide", () => {
  const files = readdirSync(import.meta.dirname, { recursive: true, encoding: "utf8" })
    .map((file) => file.replaceAll("\\", "/"))
    .filter((file) => /(?<!\.test)\.(tsx?|html)$/.test(file));
  expect(blocks.map(({ file }) => file).sort()).toEqual(files.sort());
});
