import { config } from "@/lib/platform/config/config";

export function lifetimesFor(remember: boolean): { idleMs: number; absoluteMs: number } {
  const settings = config();
  return remember
    ? { idleMs: settings.FOYER_REMEMBER_IDLE, absoluteMs: settings.FOYER_REMEMBER_LIFETIME }
    : { idleMs: settings.FOYER_SESSION_IDLE, absoluteMs: settings.FOYER_SESSION_LIFETIME };
}

export function isAlive(session: { remember: boolean; lastActiveAt: Date; expiresAt: Date }): boolean {
  const idleEnd = session.lastActiveAt.getTime() + lifetimesFor(session.remember).idleMs;
  return Date.now() < Math.min(idleEnd, session.expiresAt.getTime());
}
