import { setTimeout as sleep } from "node:timers/promises";
import { expect, it, onTestFinished, vi } from "vitest";
import { db, pool } from "@/lib/platform/db/client";
import { notices } from "@/lib/platform/db/notices";
import { DAY_MS, fromNow } from "@/lib/platform/process/time";
import { sql } from "@/test/database";
import { whoIs } from "@/test/flows";
import { useHub } from "@/test/hub";
import { goQuietIfIdle } from "./quiet";

const hub = useHub();
const elsewhere = (text: string, ...values: unknown[]) => sql(hub.environment.DATABASE_URL!, text, values);

async function untilQuiet() {
  hub.configure({ FOYER_DATABASE_QUIET_AFTER: "1s" });
  await expect.poll(() => notices().isQuiet).toBe(true);
}

it("sends an idle hub's database nothing, and answers a health check meanwhile", async () => {
  await untilQuiet();
  await expect.poll(() => pool().idleCount === pool().totalCount).toBe(true);
  const [{ since }] = await elsewhere("SELECT now() AS since");
  expect((await hub.browser().get("/healthz")).status).toBe(200);
  // Longer than the pauses of the pings and of the jobs that poll.
  await sleep(2500);
  const active = `SELECT query FROM pg_stat_activity
                  WHERE datname = current_database() AND application_name = 'foyer' AND query_start > $1`;
  expect(await elsewhere(active, since)).toEqual([]);
});

it("refuses a cached session that ended while the hub was quiet, also once the cache is back", async () => {
  const [ended, kept] = [await hub.signedIn(), await hub.signedIn()];
  const cacheIsBack = () => expect.poll(() => notices().areArriving()).toBe(true);
  const cookie = ended.cookieHeader;
  await cacheIsBack();
  expect(await whoIs(ended)).toBe(ended.user.id);
  await untilQuiet();
  await elsewhere(`DELETE FROM "Session" WHERE "userId" = $1`, ended.user.id);

  expect(await whoIs(kept)).toBe(kept.user.id);
  await cacheIsBack();
  expect((await hub.app().get("/api/session", { headers: { cookie } })).status).toBe(401);
});

it("refuses it at the very request that ends the quiet", async () => {
  const browser = await hub.signedIn();
  await expect.poll(() => notices().areArriving()).toBe(true);
  expect(await whoIs(browser)).toBe(browser.user.id);
  await untilQuiet();
  await elsewhere(`DELETE FROM "Session" WHERE "userId" = $1`, browser.user.id);
  expect(await whoIs(browser)).toBeUndefined();
});

it("takes up its jobs again at the next request", async () => {
  await untilQuiet();
  const id = crypto.randomUUID();
  await db().appleRevocation.create({ data: { id, sealedGrant: "unreadable", nextTryAt: new Date() } });
  await hub.browser().get("/readyz");
  await expect.poll(() => db().appleRevocation.count({ where: { id } })).toBe(0);
});

it("stays awake without the setting, with the embedded database, and while something waits to be delivered", async () => {
  await hub.browser().get("/readyz");
  const idle = vi.spyOn(notices(), "unusedForMs").mockReturnValue(DAY_MS);
  onTestFinished(() => idle.mockRestore());
  await goQuietIfIdle();
  expect(notices().isQuiet).toBe(false);

  hub.configure({ FOYER_DATABASE_QUIET_AFTER: "1s", DATABASE_URL: "" });
  await goQuietIfIdle();
  expect(notices().isQuiet).toBe(false);

  await db().appleRevocation.create({ data: { sealedGrant: "unreadable", nextTryAt: fromNow(DAY_MS) } });
  hub.configure({ FOYER_DATABASE_QUIET_AFTER: "1s" });
  await goQuietIfIdle();
  expect(notices().isQuiet).toBe(false);
});
