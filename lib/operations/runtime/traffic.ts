import { shared } from "@/lib/platform/process/shared";

export interface Traffic {
  /** By status code. Plain numbers: a metrics library's labels would cost more than a cached check. */
  checks: Record<number, number>;
  requests: Record<number, number>;
  requestSeconds: number;
}

export const traffic = shared("traffic", (): Traffic => ({ checks: {}, requests: {}, requestSeconds: 0 }));

export function countSessionCheck(status: number): void {
  const { checks } = traffic();
  checks[status] = (checks[status] ?? 0) + 1;
}

export function countRequest(status: number, durationMs: number): void {
  const { requests } = traffic();
  requests[status] = (requests[status] ?? 0) + 1;
  traffic().requestSeconds += durationMs / 1000;
}
