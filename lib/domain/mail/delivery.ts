import { setTimeout as sleep } from "node:timers/promises";
import { config } from "@/lib/platform/config/config";
import { SECOND_MS } from "@/lib/platform/process/time";
import { DeliveryAttempt } from "./attempt";
import { leaseDueMail } from "./queue";
import { hasLogin } from "./smtp-url";

const MAX_CONNECTIONS = 5;
// How long the hub keeps to the number of connections that a server had room for.
const NARROWED_MS = 10 * SECOND_MS;
// The first login goes ahead alone, so that a wrong password is refused once and not for each connection.
const HEAD_START_MS = 15 * SECOND_MS;
// How soon new mail is noticed while a slow one is being sent.
const LOOK_AGAIN_MS = 250;

/** The deliveries under way, and whether the server has room for another. */
class Deliveries {
  readonly underWay = new Map<string, { attempt: DeliveryAttempt; ended: Promise<void> }>();
  private narrowed = { limit: MAX_CONNECTIONS, until: 0 };
  private isLoginProved = false;
  private lastStartAt = 0;

  hasRoom(url: string): boolean {
    const now = performance.now();
    const isLoginInDoubt = hasLogin(url) && !this.isLoginProved && now < this.lastStartAt + HEAD_START_MS;
    const limit = now < this.narrowed.until ? this.narrowed.limit : MAX_CONNECTIONS;
    return this.underWay.size < Math.min(limit, isLoginInDoubt ? 1 : MAX_CONNECTIONS);
  }

  start(id: string, attempt: DeliveryAttempt): void {
    this.lastStartAt = performance.now();
    void attempt.loggedIn.then(() => (this.isLoginProved = true));
    const ended = attempt.run().then(() => {
      this.underWay.delete(id);
      if (attempt.hasFoundNoRoom)
        this.narrowed = { limit: this.underWay.size, until: performance.now() + NARROWED_MS };
    });
    this.underWay.set(id, { attempt, ended });
  }

  endings(): Promise<void>[] {
    return Array.from(this.underWay.values(), ({ ended }) => ended);
  }
}

/**
 * Sends what is due, at least once each, until nothing is under way. A slow mail holds up no other.
 * Several instances may run this together.
 */
export async function deliverDueMail(stop?: AbortSignal): Promise<void> {
  const deliveries = new Deliveries();
  while (!stop?.aborted) {
    await startDueMail(deliveries, stop).catch((error: unknown) => {
      // Those under way go on while the database is away.
      if (deliveries.underWay.size === 0) throw error;
    });
    if (deliveries.underWay.size === 0) return;
    await Promise.race([...deliveries.endings(), sleep(LOOK_AGAIN_MS)]);
  }
  for (const { attempt } of deliveries.underWay.values()) attempt.stop();
  await Promise.all(deliveries.endings());
}

async function startDueMail(deliveries: Deliveries, stop?: AbortSignal): Promise<void> {
  const url = config().SMTP_URL;
  while (url && deliveries.hasRoom(url) && !stop?.aborted) {
    const mail = await leaseDueMail([...deliveries.underWay.keys()]);
    if (!mail) return;
    deliveries.start(mail.id, new DeliveryAttempt(mail, url));
  }
}
