// Installs the programs that the tests drive, where they are missing.
import { execSync } from "node:child_process";
import { canInstallDebianPackages, findChromium, installDebianPackages } from "./programs";

if (!findChromium()) {
  if (canInstallDebianPackages()) installDebianPackages("chromium", "fonts-liberation");
  else execSync("npx playwright install chromium", { stdio: "inherit" });
}
