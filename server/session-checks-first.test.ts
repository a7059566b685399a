import { afterEach, beforeEach, expect, it, vi } from "vitest";
import { letSessionChecksGoFirst } from "./session-checks-first";

let now = 0;
let turns: (() => void)[] = [];

beforeEach(() => {
  turns = [];
  vi.spyOn(performance, "now").mockImplementation(() => now);
  vi.stubGlobal("setImmediate", (turn: () => void) => turns.push(turn));
});
afterEach(() => {
  vi.unstubAllGlobals();
  vi.restoreAllMocks();
});

it("starts a burst in order: one a turn when checks are few, and for an equal time when they are many", () => {
  const started: number[] = [];
  for (let request = 0; request < 8; request++) letSessionChecksGoFirst(() => (now++, started.push(request)));
  const turnAfter = (checksMs: number) => {
    now += checksMs;
    turns.shift()!();
    return started.splice(0);
  };

  expect([0, 0.1, 4, 100].map(turnAfter)).toEqual([[0], [1], [2, 3, 4, 5], [6, 7]]);
  expect(turns).toEqual([]);
  letSessionChecksGoFirst(() => started.push(8));
  expect(turnAfter(0)).toEqual([8]);
});
