import { afterEach, beforeEach, describe, expect, it, vi } from "vitest";
import { createDatabase, sql } from "@/test/database";
import { startRelay, type Relay } from "@/test/faults/relay";
import { connect, disconnect } from "./client";
import { notices } from "./notices";

let url: string;
let relay: Relay;
let now = 0;

beforeEach(async () => {
  url ??= await createDatabase();
  relay = await startRelay(url);
  // Only the clock stands still: pings go on, through a real PostgreSQL.
  vi.spyOn(performance, "now").mockImplementation(() => now);
  connect(relay.url, 2);
  await notices().start();
  await expect.poll(() => notices().areArriving()).toBe(true);
});

afterEach(async () => {
  notices().removeAllListeners().stop();
  await disconnect();
  relay.close();
});

describe("change notices", () => {
  it.each(["silent", "swallowed"] as const)(
    "are distrusted within a second of the last proof: %s",
    (fault) => {
      relay.setNotices(fault);
      now += 800;
      expect(notices().areArriving()).toBe(true);
      now += 199;
      expect(notices().areArriving()).toBe(false);
    },
  );

  it("are distrusted at once when the connection drops, and everything is forgotten on its return", async () => {
    const reset = vi.fn();
    notices().on("reset", reset);
    relay.setNotices("dropped");
    await expect.poll(() => notices().areArriving()).toBe(false);
    relay.setNotices();
    await expect.poll(() => notices().areArriving()).toBe(true);
    expect(reset).toHaveBeenCalled();
  });

  it("have been heard, or are distrusted, by the time that settle returns", async () => {
    const heard = vi.fn();
    notices().on("user", heard);
    await sql(url, "NOTIFY foyer, 'user ada'");
    await notices().settle();
    expect(heard.mock.calls.length === 1 || !notices().areArriving()).toBe(true);

    relay.setNotices("silent");
    await notices().settle();
    expect(notices().areArriving()).toBe(false);
  });

  it("make everything be forgotten when a ping was lost on a connection that stayed open", async () => {
    const reset = vi.fn();
    notices().on("reset", reset);
    relay.setNotices("swallowed");
    await notices().settle();
    relay.setNotices();
    await expect.poll(() => notices().areArriving()).toBe(true);
    expect(reset).toHaveBeenCalled();
  });
});
