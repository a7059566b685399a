import { LRUCache } from "lru-cache";
import { shared } from "@/lib/platform/process/shared";
import { charge, rateLimited, type Limit } from "./limits";

// Each instance can let this many through before the shared count hears of them.
const BATCH_SIZE = 25;

interface Tally {
  uncharged: number;
  refusedUntil: number;
}

// Someone busy enough to reach a limit is never the least recently seen.
const tallies = shared("batched-limits", () => new LRUCache<string, Tally>({ max: 10_000 }));

/** `spend` for a generous limit on a busy path. Uses are counted in memory, so ordinary ones cost no query. */
export async function spendInBatches(limit: Limit): Promise<void> {
  let tally = tallies().get(limit.key);
  if (!tally) tallies().set(limit.key, (tally = { uncharged: 0, refusedUntil: 0 }));
  if (tally.refusedUntil > Date.now()) throw rateLimited(tally.refusedUntil - Date.now());
  if (++tally.uncharged < BATCH_SIZE) return;
  tally.uncharged = 0;
  const { refusal, windowEndsAt } = await charge(limit, BATCH_SIZE);
  if (!refusal) return;
  tally.refusedUntil = windowEndsAt;
  throw refusal;
}
