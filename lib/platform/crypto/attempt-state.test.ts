import { beforeEach, expect, it } from "vitest";
import { z } from "zod";
import { configure } from "@/test/settings";
import { sealAttemptState, unsealAttemptState } from "./attempt-state";
import { seal } from "./seal";

const [OLD, NEW] = ["o".repeat(32), "n".repeat(32)];
const open = (sealed: string) => unsealAttemptState(sealed, z.string());

beforeEach(() => void configure({ FOYER_SECRET: OLD }));

it("hides the state, and gives it back as it was", async () => {
  const sealed = await sealAttemptState("plain Zoë 🎷");
  expect(
    sealed
      .split(".")
      .map((part) => Buffer.from(part, "base64url").toString())
      .join(),
  ).not.toContain("plain");
  expect(await open(sealed)).toBe("plain Zoë 🎷");
});

it("outlasts a rotation for as long as the old secret is listed", async () => {
  const before = await sealAttemptState("before");
  configure({ FOYER_SECRET: `${NEW},${OLD}` });
  const during = await sealAttemptState("during");
  expect([await open(before), await open(during)]).toEqual(["before", "during"]);
  configure({ FOYER_SECRET: NEW });
  expect([await open(before), await open(during)]).toEqual([undefined, "during"]);
});

it("opens nothing that is altered, of another shape or sealed for something else", async () => {
  const [parts, others] = [
    (await sealAttemptState("one")).split("."),
    (await sealAttemptState("two")).split("."),
  ];
  const mixed = [2, 3, 4].map((index) => parts.with(index, others[index]!).join("."));
  for (const junk of ["", "....", ...mixed, await sealAttemptState({}), await seal("mail-link", "one")])
    expect(await open(junk), junk).toBeUndefined();
});
