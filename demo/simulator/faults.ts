import type { RequestHandler } from "express";
import { z } from "zod";

export const endpoints = [
  "google-keys",
  "google-token",
  "google-userinfo",
  "google-risc-configuration",
  "google-risc-api",
  "apple-keys",
  "apple-token",
  "apple-revoke",
  "microsoft-discovery",
  "microsoft-keys",
  "microsoft-token",
  "microsoft-userinfo",
  "github-token",
  "github-user",
  "github-emails",
  "oidc-discovery",
  "oidc-keys",
  "oidc-token",
  "oidc-userinfo",
] as const;
export const faultModes = ["ok", "fail", "hang", "slow"] as const;
export type Endpoint = (typeof endpoints)[number];

const maxDelayMs = 60_000;
const defaultDelayMs = { slow: 2000, hang: 30_000 };

export const faultSchema = z.object({
  endpoint: z.enum(endpoints),
  mode: z.enum(faultModes),
  delayMs: z.int().min(0).max(maxDelayMs).optional(),
  times: z.int().min(1).optional(),
});
export type Fault = z.infer<typeof faultSchema>;

/** Counts the calls to each server-to-server endpoint, and makes them misbehave on request. */
export class Faults {
  readonly calls: Record<string, number> = Object.fromEntries(endpoints.map((name) => [name, 0]));
  private readonly active = new Map<Endpoint, Fault>();

  set(fault: Fault): void {
    this.active.set(fault.endpoint, { ...fault });
  }

  modeOf(endpoint: Endpoint): Fault["mode"] {
    return this.active.get(endpoint)?.mode ?? "ok";
  }

  guard(endpoint: Endpoint): RequestHandler {
    return (_request, response, next) => {
      const { mode, delayMs } = this.recordCall(endpoint);
      if (mode === "ok") return next();
      if (mode === "fail") {
        response.status(500).json({ error: "internal_failure", error_description: "A simulated fault." });
        return;
      }
      const afterDelay = mode === "slow" ? () => next() : () => response.destroy();
      const timer = setTimeout(afterDelay, delayMs ?? defaultDelayMs[mode]).unref();
      response.on("close", () => clearTimeout(timer));
    };
  }

  private recordCall(endpoint: Endpoint): Fault {
    this.calls[endpoint] = (this.calls[endpoint] ?? 0) + 1;
    const fault = this.active.get(endpoint) ?? { endpoint, mode: "ok" };
    if (fault.times !== undefined && --fault.times === 0) this.active.delete(endpoint);
    return fault;
  }
}
