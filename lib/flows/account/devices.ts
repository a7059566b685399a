import Bowser from "bowser";
import { recordEvent } from "@/lib/domain/audit/events";
import { db } from "@/lib/platform/db/client";
import type { Session } from "@/lib/platform/db/generated/client";
import { MAX_SESSIONS_PER_USER } from "@/lib/domain/sessions/cap";
import { isAlive } from "@/lib/domain/sessions/lifetimes";
import { changeAccount, type Owner } from "./change";

export interface Device extends Pick<
  Session,
  "id" | "kind" | "method" | "address" | "createdAt" | "lastActiveAt"
> {
  /** "Firefox, Linux", or an app's own name. Empty when it gave none. */
  label: string;
}

function describeUserAgent(userAgent: string): string {
  if (!userAgent.startsWith("Mozilla/")) return userAgent.split(" ")[0] ?? "";
  const { browser, os } = Bowser.parse(userAgent);
  return [browser.name, os.name].filter(Boolean).join(", ");
}

export async function listDevices(userId: string): Promise<Device[]> {
  const sessions = await db().session.findMany({
    where: { userId },
    orderBy: { lastActiveAt: "desc" },
    take: MAX_SESSIONS_PER_USER,
  });
  return sessions.filter(isAlive).map(({ id, kind, method, address, createdAt, lastActiveAt, userAgent }) => {
    return { id, kind, method, address, createdAt, lastActiveAt, label: describeUserAgent(userAgent) };
  });
}

export async function signOutDevice(owner: Owner, sessionId: string): Promise<void> {
  await changeAccount(owner, async (tx, { id: userId }) => {
    const { count } = await tx.session.deleteMany({ where: { id: sessionId, userId } });
    if (count > 0) await recordEvent(tx, { type: "signed-out", userId, address: owner.address });
  });
}
