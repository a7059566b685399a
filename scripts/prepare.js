// npm runs this when it makes a package of the project, for `npm pack` or from a git URL, and that needs a build.
// It also runs it after every plain `npm install`, which must stay quick. Only packing sets this variable.
import { execSync } from "node:child_process";
import { env } from "node:process";

if (env.npm_package_resolved) execSync("npm run --silent build", { stdio: ["ignore", 2, 2] });
