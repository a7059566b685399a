import { describe, expect, it } from "vitest";
import { db } from "@/lib/platform/db/client";
import { notices } from "@/lib/platform/db/notices";
import { DAY_MS, fromNow, HOUR_MS } from "@/lib/platform/process/time";
import { createUser, enableTwoFactor, flowsOf, totpCode, whoIs } from "@/test/flows";
import { useHub } from "@/test/hub";
import { subjectsSentTo } from "@/test/records";
import { uniqueEmail } from "@/test/simulated";
import { deleteExpiredRows } from "./clean-up";
import { resealStoredSecrets } from "./reseal";

const hub = useHub();
const { redirectFlow, fromApp, signUp } = flowsOf(hub);
const daysAgo = (days: number) => fromNow(-days * DAY_MS);

it("rotates FOYER_SECRET without signing anyone out, and reseals what is stored", async () => {
  const [browser, email] = [hub.browser(), uniqueEmail()];
  await redirectFlow("apple", browser, { claims: { email } });
  const { secret } = await enableTwoFactor(browser);
  const userId = await whoIs(browser);
  await subjectsSentTo(hub.simulated, email);
  const newest = "n".repeat(32);

  hub.configure({ FOYER_SECRET: newest });
  expect(await resealStoredSecrets()).toEqual({ resealed: 0, unreadable: 2 });

  hub.configure({ FOYER_SECRET: `${newest},${hub.environment.FOYER_SECRET}` });
  notices().emit("reset");
  expect((await browser.get("/api/account/export")).json.user.id).toBe(userId);
  expect(await resealStoredSecrets()).toEqual({ resealed: 2, unreadable: 0 });
  expect(await resealStoredSecrets()).toEqual({ resealed: 0, unreadable: 0 });

  hub.configure({ FOYER_SECRET: newest });
  notices().emit("reset");
  expect(await whoIs(browser)).toBeUndefined();
  const { challenge } = (await fromApp("apple", "signin", { email })).json.error;
  expect((await hub.app().post("/api/auth/totp", { challenge, code: totpCode(secret) })).json.user.id).toBe(
    userId,
  );
});

describe("the clean-up", () => {
  it("deletes sessions that have ended, in batches, and keeps those that live", async () => {
    const { id: userId } = await createUser();
    const session = (method: string, changes = {}) => {
      return {
        userId,
        method,
        kind: "app" as const,
        remember: true,
        userAgent: "",
        address: "",
        expiresAt: daysAgo(-1),
        ...changes,
      };
    };
    await db().session.createMany({
      data: [
        ...Array.from({ length: 1100 }, () => session("expired", { expiresAt: daysAgo(1) })),
        session("idle", { lastActiveAt: daysAgo(31) }),
        session("idle", { lastActiveAt: daysAgo(1), remember: false }),
        session("alive", { lastActiveAt: daysAgo(29) }),
        session("alive", { lastActiveAt: fromNow(-HOUR_MS), remember: false }),
      ],
    });
    await deleteExpiredRows();
    expect((await db().session.findMany({ where: { userId } })).map(({ method }) => method)).toEqual([
      "alive",
      "alive",
    ]);
  });

  it("deletes the old row of each other kind, and keeps the recent one", async () => {
    const { user } = (await fromApp("google", "signup")).json;
    const { id: sessionId, userId } = await db().session.findFirstOrThrow({ where: { userId: user.id } });
    for (const [hash, at] of [
      ["old", daysAgo(400)],
      ["recent", daysAgo(-1)],
    ] as const) {
      await db().sessionToken.create({ data: { hash, sessionId, kind: "access", expiresAt: at } });
      await db().attempt.create({ data: { hash, stage: "google", sealedState: "", expiresAt: at } });
      await db().mailLink.create({
        data: { hash, userId, purpose: "reset", email: "", sealedState: "", expiresAt: at },
      });
      await db().knownSource.create({ data: { hash, userId, lastSeenAt: at } });
      await db().mail.create({ data: { template: hash, recipient: "", sealedContent: "", createdAt: at } });
      await db().rateLimit.create({ data: { key: hash, expire: at.getTime() } });
      await db().auditEvent.create({ data: { type: hash, at } });
    }
    await deleteExpiredRows();
    const counts = (hash: string) =>
      Promise.all([
        db().sessionToken.count({ where: { hash } }),
        db().attempt.count({ where: { hash } }),
        db().mailLink.count({ where: { hash } }),
        db().knownSource.count({ where: { hash } }),
        db().mail.count({ where: { template: hash } }),
        db().rateLimit.count({ where: { key: hash } }),
        db().auditEvent.count({ where: { type: hash } }),
      ]);
    expect([await counts("old"), await counts("recent")]).toEqual([Array(7).fill(0), Array(7).fill(1)]);
    expect(await db().sessionToken.count({ where: { sessionId, kind: "refresh" } })).toBe(1);
  });

  it("deletes a sign-up that nobody confirmed in a week, unless its link still works", async () => {
    const abandoned = await createUser({ status: "pending", createdAt: daysAgo(8) });
    const [young, active] = [
      await createUser({ status: "pending" }),
      await createUser({ createdAt: daysAgo(8) }),
    ];
    const retried = await createUser({ status: "pending", createdAt: daysAgo(8) });
    await signUp(hub.browser(), retried.email);
    await deleteExpiredRows();
    const counts = [abandoned, young, active, retried].map(({ id }) => db().user.count({ where: { id } }));
    expect(await Promise.all(counts)).toEqual([0, 1, 1, 1]);
  });
});
