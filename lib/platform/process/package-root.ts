import { existsSync } from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { shared } from "./shared";

/** The checkout or installed package, wherever the process was started from. */
export const packageRoot = shared("package-root", (): string => {
  let folder = path.dirname(fileURLToPath(import.meta.url));
  while (!existsSync(path.join(/* turbopackIgnore: true */ folder, "prisma", "migrations"))) {
    const parent = path.dirname(folder);
    if (parent === folder) throw new Error("The folder prisma/migrations is missing from this installation.");
    folder = parent;
  }
  return folder;
});
