import { describe, expect, it, vi } from "vitest";
import { coalesce } from "./coalesce";

function controlled() {
  const runs: { resolve: (result: string) => void; reject: (error: Error) => void }[] = [];
  return {
    runs,
    call: coalesce(() => new Promise<string>((resolve, reject) => runs.push({ resolve, reject }))),
  };
}

describe("coalesce", () => {
  it("gives callers that come during a run one later run, never the one under way", async () => {
    const { runs, call } = controlled();
    const results = Promise.all([call(), call(), call()]);
    expect(runs).toHaveLength(1);
    runs[0]!.resolve("first");
    await vi.waitUntil(() => runs[1]);
    const late = call();
    runs[1]!.resolve("second");
    (await vi.waitUntil(() => runs[2])).resolve("third");
    expect([...(await results), await late]).toEqual(["first", "second", "second", "third"]);
  });

  it("keeps a failure to the callers of that run", async () => {
    const { runs, call } = controlled();
    const [first, second] = [call(), call()];
    runs[0]!.reject(new Error("lost"));
    await expect(first).rejects.toThrow("lost");
    (await vi.waitUntil(() => runs[1])).resolve("found");
    expect(await second).toBe("found");
  });
});
