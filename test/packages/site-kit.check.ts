import { readdirSync } from "node:fs";
import path from "node:path";
import { expect, it } from "vitest";
import { freePorts } from "@/e2e/support/program";
import manifest from "@/package.json";
import { Client } from "@/test/client";
import { PROJECT, scratchFolder } from "@/test/command";
import { background, pack, projectWith, run, signIn, startDemo } from "./support";

const EXPRESS_APP = {
  "app.js": `
    import express from "express";
    import { requireSignIn, signedInUser } from "foyer-site/node";
    express()
      .get("/members", requireSignIn(), (request, response) => response.send(signedInUser(request).email))
      .listen(process.env.PORT, "127.0.0.1", () => console.log("Ready"));`,
};

const NEXT_APP = {
  "app/layout.jsx": `export default function Layout({ children }) { return <html><body>{children}</body></html>; }`,
  "app/page.jsx": `
    import { getSession } from "foyer-site";
    import { ContinueWithGoogle, SignOutButton } from "foyer-site/react";
    import { headers } from "next/headers";
    export default async function Page() {
      const result = await getSession(await headers());
      return result.status === "signed-in" ? <>{result.user.email}<SignOutButton /></> : <ContinueWithGoogle />;
    }`,
};

it("foyer-site installs alone, and knows the hub's user in a new Express app and a new Next.js app", async () => {
  const tarball = await pack("--workspace", "foyer-site");
  const alone = await projectWith([tarball]);
  expect(readdirSync(path.join(alone, "node_modules")).filter((name) => !name.startsWith("."))).toEqual([
    "foyer-site",
  ]);
  await run(
    alone,
    process.execPath,
    "--input-type=commonjs",
    "-e",
    'require("foyer-site"); require("foyer-site/node")',
  );

  const versions: Record<string, string> = { ...manifest.dependencies, ...manifest.devDependencies };
  const pinned = (...names: string[]) => names.map((name) => `${name}@${versions[name]}`);
  const expressApp = await projectWith([tarball, ...pinned("express")], EXPRESS_APP);
  const nextApp = await projectWith([tarball, ...pinned("next", "react", "react-dom")], NEXT_APP);
  const next = [process.execPath, "node_modules/next/dist/bin/next"];
  await run(nextApp, ...next, "build");

  const demo = await startDemo([process.execPath, path.join(PROJECT, "bin/foyer.js")], {
    cwd: scratchFolder(),
  });
  const person = await signIn(demo);
  const cookie = person.cookieHeader;
  async function visitorOf(cwd: string, command: string[]) {
    const port = await freePorts();
    const env = { PORT: String(port), FOYER_ORIGIN: demo.origin, NEXT_TELEMETRY_DISABLED: "1" };
    await background(command, { cwd, env }).printed(/Ready/);
    return new Client(port, `http://new.foyer.localhost:${port}`);
  }

  const atExpress = await visitorOf(expressApp, [process.execPath, "app.js"]);
  expect((await atExpress.get("/members", { headers: { accept: "text/html" } })).location?.origin).toBe(
    demo.origin,
  );
  expect((await atExpress.get("/members", { headers: { cookie } })).text).toBe(person.user.email);

  const atNext = await visitorOf(nextApp, [...next, "start", "--hostname", "127.0.0.1"]);
  expect((await atNext.get("/")).text).toContain("Continue with Google");
  expect((await atNext.get("/", { headers: { cookie } })).text).toContain(person.user.email);
});
