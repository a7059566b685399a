import { LRUCache } from "lru-cache";
import { config } from "@/lib/platform/config/config";
import { notices } from "@/lib/platform/db/notices";
import { detached } from "@/lib/platform/process/intern";
import { shared } from "@/lib/platform/process/shared";
import { queueActivity } from "./activity";
import { isCurrent, type ActiveSession } from "./load";

/** What has been invalidated since a read from the database began. */
interface Fill {
  changedUsers: Set<string>;
  isVoid: boolean;
}

/** Live sessions by the credential as it was sent, so that a hit costs no decryption. Junk is never stored. */
class SessionCache {
  private readonly keysByUser = new Map<string, string[]>();
  private readonly fills = new Set<Fill>();
  private readonly sessions = new LRUCache<string, ActiveSession>({
    max: config().FOYER_SESSION_CACHE_SIZE,
    dispose: (session, key) => this.unindex(session.user.id, key),
  });

  constructor() {
    notices().on("user", (userId) => this.forgetUser(userId));
    notices().on("reset", () => this.forgetAll());
  }

  get size(): number {
    return this.sessions.size;
  }

  get(credential: string): ActiveSession | undefined {
    if (!notices().areArriving()) return undefined;
    const session = this.sessions.get(credential);
    // One that looks idle here may have been used on another instance, so the database decides.
    return session && isCurrent(session) ? session : undefined;
  }

  /** Keeps what `load` finds, unless it changed while the read was in flight. */
  async fill(
    credential: string,
    load: () => Promise<ActiveSession | undefined>,
  ): Promise<ActiveSession | undefined> {
    const fill: Fill = { changedUsers: new Set(), isVoid: !notices().areArriving() };
    this.fills.add(fill);
    const session = await load().finally(() => this.fills.delete(fill));
    if (!session) this.sessions.delete(credential);
    else if (!fill.isVoid && !fill.changedUsers.has(session.user.id)) this.store(credential, session);
    return session;
  }

  /** The cap on sessions goes by when each was last used, which only the caches know to the second. */
  reportUse(userId: string): void {
    for (const key of this.keysByUser.get(userId) ?? []) {
      const session = this.sessions.peek(key);
      if (session) queueActivity(session);
    }
  }

  private store(credential: string, session: ActiveSession): void {
    const key = detached(credential);
    this.sessions.set(key, session);
    // A spread would leave room for sixteen more.
    this.keysByUser.set(session.user.id, this.keysByUser.get(session.user.id)?.concat(key) ?? [key]);
  }

  private unindex(userId: string, key: string): void {
    const rest = this.keysByUser.get(userId)?.filter((other) => other !== key);
    if (rest?.length) this.keysByUser.set(userId, rest);
    else this.keysByUser.delete(userId);
  }

  private forgetUser(userId: string): void {
    for (const fill of this.fills) fill.changedUsers.add(userId);
    this.reportUse(userId);
    const keys = this.keysByUser.get(userId) ?? [];
    this.keysByUser.delete(userId);
    for (const key of keys) this.sessions.delete(key);
  }

  private forgetAll(): void {
    for (const fill of this.fills) fill.isVoid = true;
    this.keysByUser.clear();
    this.sessions.clear();
  }
}

export const sessionCache = shared("session-cache", () => new SessionCache());
