import { existsSync, readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { expect, it } from "vitest";

const pages = [
  "README.md",
  ...readdirSync("docs", { recursive: true, encoding: "utf8" }).map((file) => `docs/${file}`),
].filter((file) => file.endsWith(".md"));

const anchorsOf = (file: string) =>
  Array.from(readFileSync(file, "utf8").matchAll(/^#+ (.+)$/gm), ([, title]) =>
    title!
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );

it.each(pages)("%s links only to pages, headings and tests that exist", (page) => {
  const text = readFileSync(page, "utf8");
  const broken: string[] = [];
  for (const [, target, anchor] of text.matchAll(/\]\((?!https?:)([^)#\s]*)(?:#([^)\s]+))?\)/g)) {
    const file = target ? path.join(path.dirname(page), target) : page;
    if (!existsSync(file) || (anchor && !anchorsOf(file).includes(anchor)))
      broken.push(`${target}#${anchor ?? ""}`);
  }
  for (const [, file] of text.matchAll(/`([\w/-]+\.(?:test|spec)\.ts)`/g))
    if (!existsSync(file!)) broken.push(file!);
  expect(broken).toEqual([]);
});
