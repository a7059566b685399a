import { EventEmitter } from "node:events";
import type pg from "pg";
import { randomToken } from "@/lib/platform/crypto/tokens";
import { coalesce } from "@/lib/platform/process/coalesce";
import { log } from "@/lib/platform/process/log";
import { shared } from "@/lib/platform/process/shared";
import { database, type Transaction } from "./client";
import { Connection } from "./connection";

/**
 * Change notices between instances, over LISTEN/NOTIFY. Triggers send `user` and `sites`, so that a change
 * made by any program is heard. An instance proves that notices arrive by sending itself pings on a second
 * connection: PostgreSQL delivers in commit order, so a ping that returns vouches for everything before it.
 * Pings take the way that changes take, through DATABASE_URL, so a listener on another database hears none.
 */
interface NoticeEvents {
  user: [userId: string];
  sites: [];
  mail: [];
  /** Notices may have been missed: forget whatever they would have corrected. */
  reset: [];
  /** A request has ended a quiet spell. */
  awake: [];
}

const CHANNEL = "foyer";
const PING_PAUSE_MS = 250;
// Counted from when a ping was sent, so a cache is never trusted more than this far past its last proof.
const TRUST_MS = 900;
const RECONNECT_AFTER_MS = 3000;

export const NEEDS_DIRECT_URL =
  "LISTEN needs a session of its own. Set DATABASE_DIRECT_URL to PostgreSQL itself, past the pooler, and restart the hub.";

class Notices extends EventEmitter<NoticeEvents> {
  private readonly instance = randomToken(9);
  private readonly pings = new Map<string, () => void>();
  private link?: { listener: Connection; sender: Connection; ready: Promise<unknown>; heardAt: number };
  private timer?: NodeJS.Timeout;
  private trustedUntil = 0;
  /** Pings sent before this moment prove too little: see `settle`. */
  private proofNeededAfter = 0;
  private pingCount = 0;
  /** Whether a ping sent after this call came back. */
  private readonly ping = coalesce(() => this.sendPing());
  private wasArriving = true;
  /** Whether the listener can hear at all, once that is known. */
  private canListen?: boolean;
  private usedAt = 0;
  isQuiet = false;

  /** Every request asks this, so it also tells whether the hub is in use. */
  areArriving(): boolean {
    this.usedAt = performance.now();
    if (this.isQuiet) this.wake();
    return this.usedAt < this.trustedUntil;
  }

  unusedForMs(): number {
    return performance.now() - this.usedAt;
  }

  /** Closes the connections until `areArriving` is next asked. */
  goQuiet(): void {
    this.isQuiet = true;
    this.drop();
  }

  async start(): Promise<void> {
    this.canListen = undefined;
    this.usedAt = performance.now();
    this.timer = setInterval(() => this.beat(), PING_PAUSE_MS).unref();
    this.connect();
    await this.ping();
  }

  stop(): void {
    clearInterval(this.timer);
    this.timer = undefined;
    this.isQuiet = false;
    this.drop();
  }

  /** Once this returns, no cache in this process answers from before anything already committed. */
  async settle(): Promise<void> {
    const calledAt = performance.now();
    if (this.areArriving() && (await this.ping())) return;
    this.trustedUntil = 0;
    this.proofNeededAfter = Math.max(this.proofNeededAfter, calledAt);
  }

  private wake(): void {
    this.isQuiet = false;
    this.emit("awake");
  }

  private beat(): void {
    if (this.isQuiet || this.canListen === false) return;
    if (this.link && performance.now() - this.link.heardAt > RECONNECT_AFTER_MS) {
      if (this.wasArriving)
        log().warn("change notices are not arriving; sessions are read from the database");
      this.wasArriving = false;
      this.drop();
    }
    if (!this.link) this.connect();
    void this.ping();
  }

  private connect(): void {
    const [listener, sender] = [new Connection(database().direct), new Connection(database().address)];
    const ready = Promise.all([this.listen(listener), sender.open()]);
    const link = (this.link = { listener, sender, ready, heardAt: performance.now() });
    const fail = (): void => {
      if (this.link === link) this.drop();
    };
    ready.then(() => this.emit("reset"), fail);
    for (const client of [listener, sender]) client.on("error", fail).on("end", fail);
    listener.on("notification", ({ payload = "" }) => this.hear(payload));
  }

  private async listen(listener: Connection): Promise<void> {
    await listener.open();
    if (this.canListen || !(await listener.sharesItsSession()))
      return void (await listener.query(`LISTEN ${CHANNEL}`));
    // The LISTEN would stay behind in a session that others use, and never be heard here.
    this.canListen = false;
    log().warn(`change notices cannot arrive, so sessions are read from the database. ${NEEDS_DIRECT_URL}`);
    this.drop();
  }

  private drop(): void {
    const { link } = this;
    this.link = undefined;
    this.trustedUntil = 0;
    this.pings.clear();
    link?.listener.abandon();
    link?.sender.abandon();
  }

  private hear(payload: string): void {
    const [topic, subject = ""] = payload.split(" ");
    if (topic === "ping") this.pings.get(subject)?.();
    else if (topic === "user") this.emit(topic, subject);
    else if (topic === "sites" || topic === "mail" || topic === "reset") this.emit(topic);
  }

  private sendPing(): Promise<boolean> {
    const { link } = this;
    if (!link) return Promise.resolve(false);
    const id = `${this.instance}:${this.pingCount++}`;
    const sentAt = performance.now();
    return new Promise((resolve) => {
      const timeout = setTimeout(() => resolve(false), TRUST_MS).unref();
      this.pings.set(id, () => {
        clearTimeout(timeout);
        this.forgetPingsUpTo(id);
        link.heardAt = performance.now();
        this.wasArriving = this.canListen = true;
        if (sentAt >= this.proofNeededAfter) this.trustedUntil = sentAt + TRUST_MS;
        resolve(true);
      });
      // A ping can be heard before its own query has returned, and a client takes one query at a time.
      link.ready = link.ready
        .then(() => link.sender.query("SELECT pg_notify($1, $2)", [CHANNEL, `ping ${id}`]))
        .catch(() => resolve(false));
    });
  }

  /** Pings return in order. One that was skipped is lost, and so may be the notices around it. */
  private forgetPingsUpTo(returned: string): void {
    for (const id of this.pings.keys()) {
      this.pings.delete(id);
      if (id === returned) return;
      this.emit("reset");
    }
  }
}

export const notices = shared("notices", () => new Notices());

/** Delivered to every instance when, and only if, the transaction commits. */
export async function notify(tx: Transaction, notice: "mail"): Promise<void> {
  await tx.$executeRaw`SELECT pg_notify(${CHANNEL}, ${notice})`;
}

/** Makes every instance forget what it has cached, once the client's transaction commits. */
export async function resetCaches(client: pg.ClientBase): Promise<void> {
  await client.query("SELECT pg_notify($1, 'reset')", [CHANNEL]);
}
