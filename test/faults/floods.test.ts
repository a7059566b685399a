import { randomUUID } from "node:crypto";
import { hash } from "@node-rs/argon2";
import { describe, expect, it, onTestFinished } from "vitest";
import { asFoyerError, errorHeaders } from "@/lib/platform/http/errors";
import { verifyPassword } from "@/lib/domain/methods/password/hashing";
import type { Client } from "@/test/client";
import { PASSWORD } from "@/test/flows";
import { times, useCluster } from "./cluster";

const cluster = useCluster({ size: 1 });
const { a } = cluster;

describe("a flood of attempts", () => {
  it("is refused with Retry-After from the limit on, stores no more rows, and spares other addresses", async () => {
    const browser = a.browser();
    await browser.post("/api/auth/nonce");
    await cluster.sql(
      `UPDATE "RateLimit" SET points = 590 WHERE key LIKE $1`,
      `%attempts:${browser.address}`,
    );
    const replies = await Promise.all(times(40, () => browser.post("/api/auth/nonce")));
    const refused = replies.filter(
      ({ status, headers }) => status === 429 && Number(headers["retry-after"]) > 0,
    );
    expect(refused).toHaveLength(30);
    expect(await cluster.sql(`SELECT FROM "Attempt"`)).toHaveLength(11);
    expect((await a.browser().post("/api/auth/nonce")).status).toBe(200);
  });
});

// In this process: over HTTP, whether the queue fills would depend on the machine's speed.
describe("a flood of password hashing", () => {
  it("is queued up to a bound, refused with 503 and Retry-After beyond it, and over once it has drained", async () => {
    const cheapHash = await hash(PASSWORD, { memoryCost: 8, timeCost: 1 });
    const outcomes = await Promise.allSettled(times(1000, async () => verifyPassword(cheapHash, PASSWORD)));
    const errors = outcomes.flatMap((each) => (each.status === "rejected" ? asFoyerError(each.reason) : []));
    expect(outcomes.slice(0, 100)).toEqual(times(100, () => ({ status: "fulfilled", value: true })));
    expect(errors.length).toBeGreaterThan(690);
    for (const error of errors)
      expect([error.status, errorHeaders(error)]).toEqual([503, { "retry-after": "2" }]);
    expect(await verifyPassword(cheapHash, PASSWORD)).toBe(true);
  });
});

describe("event streams", () => {
  function open(person: Client) {
    const stream = a.openEvents(person);
    onTestFinished(() => void stream.close());
    return stream;
  }
  const statusOfNew = async (person: Client) => (await open(person).response).statusCode;

  async function expectRoomForTwenty(person: Client) {
    for (let count = 0; count < 20; count++) await expect.poll(() => statusOfNew(person)).toBe(200);
  }

  it("are limited to twenty for a user, and one that closes makes room", async () => {
    const person = await cluster.signedIn();
    const streams = times(20, () => open(person));
    for (const { response } of streams) expect((await response).statusCode).toBe(200);
    expect(await open(person).response).toMatchObject({ statusCode: 429, headers: { "retry-after": "30" } });
    expect(await statusOfNew(await cluster.signedIn())).toBe(200);
    streams[0]!.close();
    await expect.poll(() => statusOfNew(person)).toBe(200);
  });

  it("keep no place for a HEAD request", async () => {
    const person = await cluster.signedIn();
    expect(
      (await person.send("/api/events", { method: "HEAD", headers: { connection: "keep-alive" } })).status,
    ).toBe(200);
    await expectRoomForTwenty(person);
  });

  it("keep no place for a client that left while its session was being read", async () => {
    const person = await cluster.signedIn({ name: randomUUID() });
    const held = cluster.relay.holdAnswerWith(person.user.name);
    const stream = open(person);
    const release = await held;
    const logLength = a.output.length;
    stream.close();
    await expect.poll(() => a.output.slice(logLength)).toContain('"path":"/api/events"');
    release();
    await expectRoomForTwenty(person);
  });
});
