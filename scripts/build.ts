// Builds whatever is out of date. With --generated, only the files that the source imports or serves.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { build } from "esbuild";
import manifest from "@/package.json";
import { makeBuildPortable } from "./portable-build";

const NOT_INPUT = /\.test\.tsx?$|^lib\/platform\/db\/generated|^public\/foyer\.js$/;

function fingerprint(inputs: string[]): string {
  const hash = createHash("sha256");
  for (const input of [...inputs, "package-lock.json", "tsconfig.json", "scripts/build.ts"]) {
    const below = statSync(input).isDirectory()
      ? readdirSync(input, { recursive: true, encoding: "utf8" })
      : undefined;
    const files = below?.map((file) => `${input}/${file.replaceAll("\\", "/")}`) ?? [input];
    for (const file of files.sort()) {
      if (!NOT_INPUT.test(file) && statSync(file).isFile()) hash.update(file).update(readFileSync(file));
    }
  }
  return hash.digest("hex");
}

async function step(name: string, output: string, inputs: string[], make: () => unknown): Promise<void> {
  const stamp = `node_modules/.cache/foyer/${name}`;
  const wanted = fingerprint(inputs);
  if (existsSync(output) && existsSync(stamp) && readFileSync(stamp, "utf8") === wanted) return;
  console.error(`Building ${name}…`);
  rmSync(stamp, { force: true });
  await make();
  mkdirSync("node_modules/.cache/foyer", { recursive: true });
  writeFileSync(stamp, wanted);
}

/** Output goes to standard error, so that a command's own --json stays clean. */
function run(script: string, args: string[], env: Record<string, string>): void {
  execFileSync(process.execPath, [script, ...args], {
    stdio: ["ignore", 2, 2],
    env: { ...process.env, ...env },
  });
}

await step("prisma-client", "lib/platform/db/generated/client.ts", ["prisma/schema.prisma"], () =>
  // Generating needs no schema engine, but Prisma would download one unless told that it has one.
  run("node_modules/prisma/build/index.js", ["generate"], {
    PRISMA_SCHEMA_ENGINE_BINARY: process.execPath,
    CHECKPOINT_DISABLE: "1",
  }),
);

await step("site-script", "public/foyer.js", ["site-kit/src"], () =>
  build({
    entryPoints: ["site-kit/src/embed.ts"],
    outfile: "public/foyer.js",
    bundle: true,
    minify: true,
    target: "es2020",
  }),
);

const forNode = {
  bundle: true,
  format: "esm",
  platform: "node",
  target: "node20",
  // What only the demo needs is bundled, so that a hub installs none of it.
  external: Object.keys(manifest.dependencies),
} as const;

await step("hash-worker", "dist/hash-worker.js", ["lib/domain/methods/password"], () =>
  build({ ...forNode, entryPoints: ["lib/domain/methods/password/hash-worker.ts"], outdir: "dist" }),
);

if (!process.argv.includes("--generated")) {
  const shared = ["lib", "messages", "server", "prisma/schema.prisma"];

  await step(
    "server",
    "dist/foyer.js",
    [...shared, "server.ts", "app/api/auth", "cli", "demo", "site-kit/src"],
    async () => {
      for (const file of readdirSync("dist")) if (file !== "hash-worker.js") rmSync(`dist/${file}`);
      await build({
        ...forNode,
        entryPoints: { server: "server.ts", foyer: "cli/main.ts" },
        outdir: "dist",
        splitting: true,
        banner: {
          js: 'import { createRequire as makeRequire } from "node:module"; const require = makeRequire(import.meta.url);',
        },
      });
    },
  );

  await step(
    "pages",
    ".next/BUILD_ID",
    [
      ...shared,
      "app",
      "components",
      "proxy.ts",
      "instrumentation.ts",
      "next.config.ts",
      "scripts/portable-build.ts",
    ],
    () => {
      run("node_modules/next/dist/bin/next", ["build"], {
        NODE_ENV: "production",
        NEXT_TELEMETRY_DISABLED: "1",
      });
      makeBuildPortable();
    },
  );
}
