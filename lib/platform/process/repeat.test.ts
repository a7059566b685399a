import { expect, it, onTestFinished, vi } from "vitest";
import { captureLog } from "@/test/records";
import { repeat } from "./repeat";
import { DAY_MS, HOUR_MS, MINUTE_MS, SECOND_MS } from "./time";

it("retries a daily job soon after a failure, and rests for the day after a success", async () => {
  captureLog();
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const work = vi.fn().mockRejectedValue(new Error("down"));
  const job = repeat("daily", DAY_MS, work);
  await vi.advanceTimersByTimeAsync(3 * SECOND_MS);
  expect(work).toHaveBeenCalledTimes(2);

  await vi.advanceTimersByTimeAsync(HOUR_MS);
  work.mockReset().mockResolvedValue(undefined);
  await vi.advanceTimersByTimeAsync(MINUTE_MS);
  expect(work).toHaveBeenCalledTimes(1);
  await vi.advanceTimersByTimeAsync(DAY_MS - 2 * MINUTE_MS);
  expect(work).toHaveBeenCalledTimes(1);
  await job.stop();
});
