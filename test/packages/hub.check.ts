import { execFileSync } from "node:child_process";
import { cpSync, existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { expect, it, onTestFinished } from "vitest";
import { SIMULATED_CREDENTIALS } from "@/demo/settings";
import { freePorts } from "@/e2e/support/program";
import { Client } from "@/test/client";
import { PROJECT, READY, scratchFolder, type CommandOptions } from "@/test/command";
import { uniqueEmail } from "@/test/simulated";
import { background, pack, projectWith, run, signIn, startDemo } from "./support";

const NPX = ["npx", "--offline", "--no", "foyer"];
const NOBODY = 65534;

function expectLean(project: string, builtIn: string) {
  for (const name of ["prisma", "typescript", "tsx", "esbuild", "playwright-core"]) {
    expect(existsSync(path.join(project, "node_modules", name)), name).toBe(false);
  }
  const installed = path.join(project, "node_modules/foyer");
  const files = readdirSync(installed, { recursive: true, encoding: "utf8" });
  expect(files.filter((file) => /^\.next\/(cache|node_modules)|^\.env$|^\.foyer|\.map$/.test(file))).toEqual(
    [],
  );
  const built = files
    .filter((file) => /^(dist|\.next)\//.test(file))
    .map((file) => path.join(installed, file));
  expect(built.filter((file) => statSync(file).isFile() && readFileSync(file).includes(builtIn))).toEqual([]);
}

/** The demo, then one hub after another on two networks, each set up as the deployment page says. */
async function expectToServe(options: CommandOptions) {
  const demo = await startDemo(NPX, options);
  await signIn(demo);

  for (const domain of ["one.test", "two.test"]) {
    const cwd = path.join(options.cwd, domain);
    const foyer = (args: string[], env = {}) =>
      background([...NPX, ...args], { ...options, cwd, env: { ...options.env, ...env } });
    await background(["mkdir", cwd], options).ended;
    const port = await freePorts();
    const google = ["--google-client-id", SIMULATED_CREDENTIALS.GOOGLE_OAUTH_CLIENT_ID];
    expect((await foyer(["init", "--domain", domain, "--port", String(port), ...google]).ended).code).toBe(0);
    const simulator = { FOYER_SIMULATOR_URL: `http://accounts.localhost:${demo.simulated.port}` };
    const hub = foyer(["start"], simulator);
    await hub.printed(READY);

    const origin = `https://id.${domain}`;
    const browser = await signIn({ port, origin, simulated: demo.simulated });
    const signOut = await browser.post("/api/auth/logout");
    expect(signOut.setCookies.join()).toContain(`Domain=${domain}`);
    // Password hashing is a native package, which the pages must find too.
    const wrong = { login: uniqueEmail(), password: "not the password" };
    expect((await new Client(port, origin, "app").post("/api/auth/password/signin", wrong)).status).toBe(401);
    expect((await foyer(["doctor", "--offline"], simulator).ended).stdout).toContain(
      "Every migration is applied",
    );
    expect((await hub.stop()).stdout).not.toMatch(/"level":"error"/);
  }
}

it("runs from a tarball whose install scripts were skipped, in a read-only folder", async () => {
  const project = await projectWith(["--ignore-scripts", await pack()]);
  expectLean(project, PROJECT);
  await run(project, "chmod", "-R", "a+rX,a-w", "node_modules");
  onTestFinished(() => void execFileSync("chmod", ["-R", "u+w", project]));

  // No folder is read-only to root.
  const account = process.getuid?.() === 0 ? { uid: NOBODY, gid: NOBODY } : {};
  const cwd = path.join(project, "work");
  await run(project, "mkdir", "-m", "777", cwd);
  await expectToServe({ cwd, env: { HOME: cwd }, ...account });
});

it("runs from a git URL", async () => {
  // The files as they are now, committed or not.
  const repository = scratchFolder();
  const files = await run(PROJECT, "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard");
  for (const file of files.split("\0").filter((file) => file && existsSync(path.join(PROJECT, file)))) {
    cpSync(path.join(PROJECT, file), path.join(repository, file));
  }
  const git = [
    "git",
    "-c",
    "user.name=Test",
    "-c",
    "user.email=test@example.test",
    "-c",
    "commit.gpgsign=false",
  ];
  for (const args of [["init"], ["add", "."], ["commit", "-m", "Snapshot"]])
    await run(repository, ...git, ...args);

  const project = await projectWith([`git+${pathToFileURL(repository)}`]);
  expectLean(project, "git-clone");
  await expectToServe({ cwd: project });
});
