import { afterEach, beforeEach, expect, it, vi } from "vitest";
import { oneAtATime } from "./one-at-a-time";

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

const takes = (ms: number, value: string) => () => new Promise((resolve) => setTimeout(resolve, ms, value));

it("starts each piece when the one before has ended, even in failure", async () => {
  const inTurn = oneAtATime({ patienceMs: 100, maxLength: 3 });
  const last = vi.fn(takes(0, "last"));
  const outcomes = Promise.allSettled([
    inTurn(takes(10, "first")),
    inTurn(() => Promise.reject("no")),
    inTurn(last),
  ]);
  await vi.advanceTimersByTimeAsync(9);
  expect(last).not.toHaveBeenCalled();
  await vi.advanceTimersByTimeAsync(5);
  expect(await outcomes).toMatchObject([{ value: "first" }, { reason: "no" }, { value: "last" }]);
  expect(vi.getTimerCount()).toBe(0);
});

it("overtakes a piece that hangs", async () => {
  const inTurn = oneAtATime({ patienceMs: 100, maxLength: 3 });
  const next = vi.fn(takes(0, "next"));
  void inTurn(() => new Promise(() => undefined));
  void inTurn(next);
  await vi.advanceTimersByTimeAsync(99);
  expect(next).not.toHaveBeenCalled();
  await vi.advanceTimersByTimeAsync(1);
  expect(next).toHaveBeenCalledOnce();
});

it("holds no more than its length", async () => {
  const inTurn = oneAtATime({ patienceMs: 100, maxLength: 3 });
  const hang = vi.fn(() => new Promise(() => undefined));
  for (let piece = 0; piece < 300; piece++) void inTurn(hang);
  await vi.advanceTimersByTimeAsync(0);
  expect(hang).toHaveBeenCalledTimes(297);
  await vi.advanceTimersByTimeAsync(300);
  expect(hang).toHaveBeenCalledTimes(300);
});
