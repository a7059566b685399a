// Installs the programs that the tests drive, where they are missing.
import { execSync } from "node:child_process";
import {
  canInstallDebianPackages,
  findChromium,
  findProgram,
  installDebianPackages,
  installDebianServer,
} from "./programs";

if (!findChromium()) {
  if (canInstallDebianPackages()) installDebianPackages("chromium", "fonts-liberation");
  else execSync("npx playwright install chromium", { stdio: "inherit" });
}

// The HTTPS test makes its certificate with it.
if (!findProgram("openssl") && canInstallDebianPackages()) installDebianPackages("openssl");

const SERVERS = {
  nginx: "nginx-light",
  caddy: "caddy",
  haproxy: "haproxy",
  pgbouncer: "pgbouncer",
  postfix: "postfix",
};

for (const [program, debianPackage] of Object.entries(SERVERS)) {
  if (findProgram(program)) continue;
  if (canInstallDebianPackages()) installDebianServer(debianPackage, program);
  else console.error(`${program} is not installed. Its tests are skipped, or with CI=true they fail.`);
}
