import type { z } from "zod";
import { callProvider } from "@/lib/platform/http/outside-call";
import { DAY_MS, MINUTE_MS, SECOND_MS } from "@/lib/platform/process/time";

const DEFAULT_MAX_AGE_MS = 10 * MINUTE_MS;
// An unknown key may be a rotation, so it is worth a fetch. It may be junk, so such fetches are rationed.
const EARLY_FETCH_BURST = 3;
const EARLY_FETCH_INTERVAL_MS = 10 * SECOND_MS;

/** A provider's public keys by key ID, cached for as long as it says, with one fetch at a time. */
export class SigningKeys<Key> {
  private keys = new Map<string, Key>();
  private freshUntil = 0;
  private fetching?: Promise<void>;
  private earlyFetchesPaidUntil = 0;

  constructor(
    private readonly url: () => string,
    private readonly answer: z.ZodType<Map<string, Key>>,
  ) {}

  /** Throws PROVIDER_UNAVAILABLE when it cannot tell, which is not the token's fault. */
  async find(keyId: string): Promise<Key | undefined> {
    const isStale = Date.now() >= this.freshUntil;
    if (isStale || (!this.keys.has(keyId) && (this.fetching !== undefined || this.mayFetchEarly()))) {
      await (this.fetching ??= this.fetch().finally(() => (this.fetching = undefined)));
    }
    return this.keys.get(keyId);
  }

  private mayFetchEarly(): boolean {
    const paidUntil = Math.max(this.earlyFetchesPaidUntil, Date.now()) + EARLY_FETCH_INTERVAL_MS;
    if (paidUntil > Date.now() + EARLY_FETCH_BURST * EARLY_FETCH_INTERVAL_MS) return false;
    this.earlyFetchesPaidUntil = paidUntil;
    return true;
  }

  private async fetch(): Promise<void> {
    const { value, headers } = await callProvider({
      url: this.url(),
      answer: this.answer,
      failure: "PROVIDER_UNAVAILABLE",
    });
    const maxAge = /max-age=(\d+)/.exec(headers.get("cache-control") ?? "")?.[1];
    this.keys = value;
    this.freshUntil =
      Date.now() + (maxAge ? Math.min(Number(maxAge) * SECOND_MS, DAY_MS) : DEFAULT_MAX_AGE_MS);
  }
}
