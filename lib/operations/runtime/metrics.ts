import { collectDefaultMetrics, Counter, Gauge, Registry } from "prom-client";
import { totalsSinceStart, type CountKind } from "@/lib/domain/audit/counts";
import { config } from "@/lib/platform/config/config";
import { isSameToken } from "@/lib/platform/crypto/tokens";
import { db, pool } from "@/lib/platform/db/client";
import { notices } from "@/lib/platform/db/notices";
import { FoyerError } from "@/lib/platform/http/errors";
import { shared } from "@/lib/platform/process/shared";
import { sessionCache } from "@/lib/domain/sessions/cache";
import { traffic } from "./traffic";

const totals = (kind: CountKind): [string, number][] =>
  totalsSinceStart(kind).map(({ key, total }) => [key, total]);

const registry = shared("metrics", () => {
  const register = new Registry();
  collectDefaultMetrics({ register });

  function counter(
    name: string,
    help: string,
    label: string | undefined,
    read: () => [string, number][],
  ): void {
    const metric: Counter = new Counter({
      name,
      help,
      labelNames: label ? [label] : [],
      registers: [register],
      collect() {
        metric.reset();
        for (const [value, total] of read()) metric.inc(label ? { [label]: value } : {}, total);
      },
    });
  }

  function gauge(name: string, help: string, read: () => number | Promise<number>): void {
    // Metrics matter most when the database is down, so what cannot be read is NaN and not an error.
    const collect = async (): Promise<void> => metric.set(await Promise.resolve(read()).catch(() => NaN));
    const metric: Gauge = new Gauge({ name, help, registers: [register], collect });
  }

  counter("foyer_checks_total", "Answers of /api/session and /api/verify.", "status", () =>
    Object.entries(traffic().checks),
  );
  counter("foyer_requests_total", "All other requests.", "status", () => Object.entries(traffic().requests));
  counter("foyer_request_seconds_total", "Time spent on those requests.", undefined, () => [
    ["", traffic().requestSeconds],
  ]);
  counter("foyer_sign_ins_total", "Finished sign-ins.", "method", () => totals("sign-in"));
  counter("foyer_sign_in_failures_total", "Refused sign-ins.", "code", () => totals("failure"));
  gauge("foyer_cached_sessions", "Sessions in this instance's cache.", () => sessionCache().size);
  gauge("foyer_change_notices_arriving", "1 while the cache is in use.", () =>
    Number(notices().areArriving()),
  );
  gauge("foyer_database_waiting", "Queries waiting for a connection.", () => pool().waitingCount);
  gauge("foyer_mail_queued", "Mails that are still being tried.", () =>
    db().mail.count({ where: { nextTryAt: { not: null } } }),
  );
  gauge("foyer_mail_failed", "Mails that were given up.", () =>
    db().mail.count({ where: { nextTryAt: null } }),
  );
  return register;
});

/** Does not exist until FOYER_METRICS_TOKEN is set. */
export async function answerMetrics(authorization: string | null): Promise<Response> {
  const token = config().FOYER_METRICS_TOKEN;
  if (!token) throw new FoyerError("NOT_FOUND");
  if (!isSameToken(authorization ?? "", `Bearer ${token}`)) throw new FoyerError("UNAUTHENTICATED");
  return new Response(await registry().metrics(), {
    headers: { "content-type": registry().contentType, "cache-control": "no-store" },
  });
}
