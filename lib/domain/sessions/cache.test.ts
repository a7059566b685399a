import { afterEach, beforeEach, describe, expect, it, vi } from "vitest";
import { loadConfig } from "@/lib/platform/config/config";
import { randomToken } from "@/lib/platform/crypto/tokens";
import { notices } from "@/lib/platform/db/notices";
import { sessionCache } from "./cache";
import type { ActiveSession } from "./load";

loadConfig({
  FOYER_ORIGIN: "https://id.example.test",
  FOYER_SECRET: randomToken(),
  FOYER_SESSION_CACHE_SIZE: "3",
});
const cache = sessionCache();
const arriving = vi.spyOn(notices(), "areArriving");

function sessionOf(id: string, changes: Partial<ActiveSession> = {}) {
  const now = Date.now();
  return {
    user: { id },
    lastActiveAt: now,
    idleMs: 60_000,
    tokenExpiresAt: now + 60_000,
    ...changes,
  } as ActiveSession;
}

/** `meanwhile` happens after the read began and before its answer is in. */
const fill = (credential: string, session: ActiveSession | undefined, meanwhile?: () => unknown) =>
  cache.fill(credential, async () => {
    await meanwhile?.();
    return session;
  });
const held = (...credentials: string[]) => credentials.filter((credential) => cache.get(credential));

beforeEach(() => {
  arriving.mockReturnValue(true);
  notices().emit("reset");
});
afterEach(() => void vi.useRealTimers());

describe("the session cache", () => {
  it("forgets every credential of a changed user, also one that was filled twice, and no other", async () => {
    for (const credential of ["phone", "laptop", "phone"]) await fill(credential, sessionOf("ada"));
    await fill("other", sessionOf("bob"));
    notices().emit("user", "ada");
    expect(held("phone", "laptop", "other")).toEqual(["other"]);
  });

  it("does not keep a read that its user's notice or a reset overtook", async () => {
    await fill("reset", sessionOf("ada"), () => notices().emit("reset"));
    await fill("changed", sessionOf("ada"), () => notices().emit("user", "ada"));
    await fill("untouched", sessionOf("bob"), () => notices().emit("user", "cy"));
    expect(held("reset", "changed", "untouched")).toEqual(["untouched"]);
  });

  it("neither answers nor keeps a read while notices are not arriving", async () => {
    await fill("before", sessionOf("ada"));
    arriving.mockReturnValue(false);
    expect(held("before")).toEqual([]);
    await fill("during", sessionOf("ada"), () => arriving.mockReturnValue(true));
    expect(held("during")).toEqual([]);
  });

  it("ends a session at the millisecond of its expiry or its idle limit", async () => {
    vi.useFakeTimers({ toFake: ["Date"] });
    await fill("expiring", sessionOf("ada", { tokenExpiresAt: Date.now() + 1000 }));
    await fill("idle", sessionOf("ada", { idleMs: 1000 }));
    vi.advanceTimersByTime(999);
    expect(held("expiring", "idle")).toHaveLength(2);
    vi.advanceTimersByTime(1);
    expect(held("expiring", "idle")).toEqual([]);
  });

  it("stays within its size, and stores no junk", async () => {
    for (const name of ["a", "b", "c", "d"]) await fill(name, sessionOf(name));
    await fill("junk", undefined);
    expect(held("a", "b", "c", "d", "junk")).toEqual(["b", "c", "d"]);
  });
});
