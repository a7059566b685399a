import { explainFailure } from "@/lib/platform/process/startup-error";
import { serve } from "@/server/serve";

await serve({ dev: process.argv.includes("--dev") }).catch((error: unknown) => {
  console.error(explainFailure(error));
  process.exit(1);
});
