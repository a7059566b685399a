import fc from "fast-check";
import { afterEach, beforeEach, expect, it, vi } from "vitest";
import { z } from "zod";
import { configure } from "@/test/settings";
import { seal, unseal, type Purpose } from "./seal";

const [OLD, NEW] = ["o".repeat(32), "n".repeat(32)];
const PURPOSES: Purpose[] = [
  "network-cookie",
  "hub-cookie",
  "form-cookie",
  "mail-link",
  "mail",
  "apple-grant",
  "totp-secret",
];
const open = (sealed: string, purpose: Purpose = "mail-link") => unseal(purpose, sealed, z.string());

beforeEach(() => void configure({ FOYER_SECRET: OLD }));
afterEach(() => void vi.useRealTimers());

it.each(PURPOSES)("opens a seal made for %s for no other purpose", async (purpose) => {
  const sealed = await seal(purpose, "plain text");
  expect(sealed).not.toContain("plain text");
  expect(await Promise.all(PURPOSES.map((other) => open(sealed, other)))).toEqual(
    PURPOSES.map((other) => (other === purpose ? "plain text" : undefined)),
  );
});

it("seals with the newest secret and opens with any in the list", async () => {
  const before = await seal("mail-link", "before");
  configure({ FOYER_SECRET: `${NEW},${OLD}` });
  const during = await seal("mail-link", "during");
  expect(await open(before)).toBe("before");
  configure({ FOYER_SECRET: NEW });
  expect([await open(before), await open(during)]).toEqual([undefined, "during"]);
});

it("refuses a payload of another shape", async () => {
  expect(await open(await seal("mail-link", { token: "x" }))).toBeUndefined();
});

it("ends a seal that was given a lifetime, and no other", async () => {
  const [brief, lasting] = [await seal("mail-link", "brief", 120), await seal("mail-link", "lasting")];
  vi.setSystemTime(Date.now() + 400 * 24 * 3600 * 1000);
  expect([await open(brief), await open(lasting)]).toEqual([undefined, "lasting"]);
});

it.each(["", "junk", "Fe26.2*", "Fe26.2*1*a*b*c**d*e~2", "Fe26.2*__proto__*a*b*c**d*e~2", "Fe26.2*%ff~"])(
  "takes %j for no seal, without throwing",
  async (junk) => expect(await open(junk)).toBeUndefined(),
);

it("opens a seal in one spelling only, so that one cookie cannot fill the session cache", async () => {
  const sealed = await seal("mail-link", "value");
  for (const variant of [`${sealed}x`, `${sealed}~1`, sealed.replace("~2", "~02"), sealed.slice(0, -2)]) {
    expect(await open(variant)).toBeUndefined();
  }
});

it("refuses a seal with any character changed", async () => {
  const sealed = await seal("mail-link", "value");
  const change = fc.tuple(fc.nat(sealed.length - 1), fc.string({ minLength: 1, maxLength: 1 }));
  await fc.assert(
    fc.asyncProperty(change, async ([at, character]) => {
      fc.pre(sealed[at] !== character);
      expect(await open(sealed.slice(0, at) + character + sealed.slice(at + 1))).toBeUndefined();
    }),
    { seed: 1, numRuns: 300 },
  );
});
