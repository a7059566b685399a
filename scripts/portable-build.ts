import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";

const LINKS = ".next/node_modules";

function rewrite(file: string, replacements: [from: string, to: string][]): void {
  const before = readFileSync(file, "utf8");
  const after = replacements.reduce((text, [from, to]) => text.replaceAll(from, to), before);
  if (after !== before) writeFileSync(file, after);
}

/** Lets the output of `next build` run from any folder, such as another project's node_modules. */
export function makeBuildPortable(): void {
  // Turbopack imports each external package through a link with a hashed name, and npm packs no links.
  const links = (existsSync(LINKS) ? readdirSync(LINKS) : []).flatMap((name) =>
    name.startsWith("@") ? readdirSync(path.join(LINKS, name)).map((inner) => `${name}/${inner}`) : name,
  );
  const realNames = links.map((link): [string, string] => [link, link.replace(/-[0-9a-f]{16}$/, "")]);
  for (const entry of readdirSync(".next/server", { recursive: true, withFileTypes: true })) {
    if (entry.isFile() && /\.js(on)?$/.test(entry.name))
      rewrite(path.join(entry.parentPath, entry.name), realNames);
  }
  rmSync(LINKS, { recursive: true, force: true });

  for (const file of ["required-server-files.json", "required-server-files.js"]) {
    rewrite(path.join(".next", file), [[JSON.stringify(process.cwd()), '"."']]);
  }
}
