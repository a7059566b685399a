import { availableParallelism, cpus, totalmem } from "node:os";
import { Command, Option } from "commander";
import { benchChecks } from "./parts/checks";
import { benchFlood } from "./parts/flood";
import { benchImportSizes } from "./parts/import";
import { benchLoginPage } from "./parts/login-page";
import { benchMemory } from "./parts/memory";
import { benchRevocation } from "./parts/revocation";
import { benchScale } from "./parts/scale";
import { benchSignIn } from "./parts/sign-in";
import { checkProbes } from "./probes";
import { asTable, isMet, type Bench, type Result, type Sizes } from "./result";
import { Rig } from "./rig";
import { startBetterAuth } from "./rival";
import { spread } from "./seed";

const PARTS = {
  checks: benchChecks,
  "sign-in": benchSignIn,
  flood: benchFlood,
  page: benchLoginPage,
  revocation: benchRevocation,
  memory: benchMemory,
  scale: benchScale,
  import: benchImportSizes,
};

type Part = keyof typeof PARTS;

const FULL: Sizes = {
  sessions: 10_000,
  rounds: 3,
  roundSeconds: 4,
  populations: [100_000, 1_000_000],
  soakSeconds: 600,
  importRows: [100_000, 1_000_000],
};
const QUICK: Sizes = {
  sessions: 2000,
  rounds: 1,
  roundSeconds: 2,
  populations: [2000, 20_000],
  soakSeconds: 30,
  importRows: [2000, 20_000],
};

const { json, quick, only, profile } = new Command("npm run bench --")
  .description("Measures Foyer beside Better Auth and bare node:http, on loopback. See docs/performance.md.")
  .option("--json", "print JSON instead of a table")
  .option("--quick", "small sizes, to try the benchmark itself; its figures mean little")
  .option("--profile <folder>", "write each hub's CPU profile there, which slows it")
  .addOption(
    new Option("--only <parts...>", "run only these parts, in this order").choices(Object.keys(PARTS)),
  )
  .parse()
  .opts<{ json?: boolean; quick?: boolean; only?: Part[]; profile?: string }>();

function onFirstUse<Value>(make: () => Promise<Value>): () => Promise<Value> {
  let value: Promise<Value> | undefined;
  return () => (value ??= make());
}

const rig = new Rig(profile);
const sizes = quick ? QUICK : FULL;
const people = spread(sizes.sessions, sizes.sessions);
let betterAuth: string | undefined;
const bench: Bench = {
  rig,
  sizes,
  people,
  hub: onFirstUse(() => rig.startSeededHub(sizes.sessions)),
  probes: onFirstUse(() => checkProbes(people)),
  rival: onFirstUse(async () => {
    const rival = await startBetterAuth(rig, sizes.sessions);
    betterAuth = rival.version;
    return rival;
  }),
};
for (const signal of ["SIGINT", "SIGTERM"])
  process.once(signal, () => void finish().finally(() => process.exit(130)));

const results: Result[] = [];
const finish = onFirstUse(report);
try {
  await rig.start();
  for (const name of only ?? (Object.keys(PARTS) as Part[])) {
    console.error(`Measuring ${name}…`);
    try {
      results.push(...(await PARTS[name](bench)));
    } catch (error) {
      console.error(error);
      process.exitCode = 1;
    }
  }
} finally {
  await finish();
}

/** A run that fails or is interrupted still reports the parts that it finished. */
async function report(): Promise<void> {
  await rig.stop();
  const machine = {
    cpu: cpus()[0]?.model,
    cores: availableParallelism(),
    memoryGiB: Math.round(totalmem() / 2 ** 30),
    node: process.version,
    betterAuth,
  };
  if (json)
    console.log(
      JSON.stringify(
        { machine, sizes, results: results.map((result) => ({ ...result, met: isMet(result) })) },
        null,
        2,
      ),
    );
  else console.log(`${asTable(results)}\n\n${JSON.stringify(machine)}`);
}
