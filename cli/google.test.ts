import { writeFileSync } from "node:fs";
import path from "node:path";
import { beforeEach, expect, it } from "vitest";
import { commandsOf } from "@/test/in-process-command";
import { explainRefusal } from "@/lib/domain/providers/google/event-stream";
import { checkGoogleEvents } from "@/lib/domain/providers/google/events-doctor";
import { scratchFolder } from "@/test/command";
import { HUB, useHub } from "@/test/hub";
import { dumpDatabase } from "@/test/records";
import { addGoogleEventsCommands } from "./google";

const hub = useHub();
const { json, text } = commandsOf(addGoogleEventsCommands);
const url = `${HUB}/auth/google/events`;
let key: { private_key: string; private_key_id: string };
let file: string;

beforeEach(async () => {
  key = await hub.simulated.control("service-account");
  file = path.join(scratchFolder(), "key.json");
  writeFileSync(file, JSON.stringify(key));
});

const run = (...args: string[]) => json("google-events", ...args, "--key-file", file);
const reasonOf = (...args: string[]) => run(...args).catch((error) => error.details.reason);
const doctor = () => checkGoogleEvents({ environment: hub.environment, refused: new Set(), offline: true });

it("registers, tests, switches off and on again, and the doctor follows", async () => {
  expect(await run("show")).toMatchObject({ status: "unregistered" });
  expect(await reasonOf("test")).toContain("has no stream");
  expect(await doctor()).toMatchObject([{ level: "ok", cause: expect.stringContaining("optional") }]);

  expect(await run("register")).toMatchObject({ status: "enabled", url, events: { length: 6 } });
  expect(await text("google-events", "show", "--key-file", file)).toContain("sessions-revoked");
  const { state } = await run("test");
  const stored = await dumpDatabase();
  expect(stored).toContain(state);
  expect(stored).not.toContain(key.private_key.split("\n")[1]);
  expect(await doctor()).toMatchObject([
    { level: "ok", cause: expect.stringContaining("last security event") },
  ]);
  await hub.simulated.control("faults", { endpoint: "google-risc-configuration", mode: "fail", times: 1 });
  expect(await doctor()).toMatchObject([{ level: "ok" }, { level: "error" }]);

  expect(await run("disable")).toMatchObject({ status: "disabled" });
  expect(await reasonOf("test")).toContain("switched off");
  expect(await run("register")).toMatchObject({ status: "enabled" });
});

it("fails the test when the hub refuses the event", async () => {
  await run("register");
  hub.configure({ GOOGLE_OAUTH_CLIENT_ID: "other.apps.googleusercontent.com" });
  expect(await reasonOf("test", "--wait", "1")).toContain("No test event arrived");
  expect(await reasonOf("test", "--wait", "soon")).toContain("--wait");
});

it("leaves another address's stream alone unless told to replace it", async () => {
  await run("register");
  hub.configure({ FOYER_ORIGIN: "https://staging.id.example.test" });
  for (const command of ["register", "disable", "test"])
    expect(await reasonOf(command)).toContain(`leads to ${url}`);
  expect((await run("register", "--replace")).url).toContain("staging");
  hub.configure({});
  expect(await run("register", "--replace")).toMatchObject({ url });
});

it("explains a wrong key file, and Google's refusals", async () => {
  hub.configure({ FOYER_ORIGIN: "https://other.example.test" });
  expect(await reasonOf("register", "--replace")).toContain("authorised domains");
  writeFileSync(file, JSON.stringify({ ...key, private_key_id: "deleted" }));
  expect(await reasonOf("show")).toContain("has not been deleted");
  for (const content of [key.private_key, '{"web":{}}', JSON.stringify({ ...key, private_key: "x" })]) {
    writeFileSync(file, content);
    expect(await reasonOf("show")).toMatch(/^The file is not a service account's key/);
  }
  file += ".missing";
  expect(await reasonOf("show")).toContain("ENOENT");
});

it.each([
  ["The delivery endpoint must be an HTTPS URL.", "FOYER_ORIGIN"],
  ["Existing stream configuration does not have spec-compliant delivery method for RISC.", "Firebase"],
  ["Service account needs permission to access your RISC configuration", "riscconfigs.admin"],
  ["Project could not be found.", "GOOGLE_OAUTH_CLIENT_ID"],
  ["RISC API has not been used in project 1 before or it is disabled.", "Enable the RISC API"],
])("advises on: %s", (message, advice) => {
  expect(explainRefusal(403, JSON.stringify({ error: { message } }))).toContain(advice);
});

it("has nothing to check or register with Google turned off", async () => {
  hub.configure({ GOOGLE_OAUTH_ENABLED: "false" });
  expect(await doctor()).toEqual([]);
  await expect(run("register")).rejects.toMatchObject({ code: "OAUTH_DISABLED" });
});
