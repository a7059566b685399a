import { recordEvent } from "@/lib/domain/audit/events";
import { transaction } from "@/lib/platform/db/client";
import type { Browser } from "@/lib/platform/http/client";
import { browserCredentials, peekSession, requireBearerSession, sessionIdsHeldBy } from "./check";
import { clearSessionCookies } from "./cookies";
import type { ActiveSession } from "./load";
import { endSessions, endUserSessions } from "./revoke";

interface Scope {
  everywhere: boolean;
  address: string;
}

async function end(session: ActiveSession | undefined, sessionIds: string[], scope: Scope): Promise<void> {
  await transaction(async (tx) => {
    await endSessions(tx, sessionIds);
    if (!session) return;
    if (scope.everywhere) await endUserSessions(tx, session.user.id);
    const type = scope.everywhere ? "signed-out-everywhere" : "signed-out";
    await recordEvent(tx, { type, userId: session.user.id, address: scope.address });
  });
}

/** Succeeds for a browser that is signed out already. */
export async function signOutBrowser(browser: Browser, everywhere = false): Promise<void> {
  const session = await peekSession(browserCredentials(browser), "sign-out");
  await end(session, await sessionIdsHeldBy(browser), { everywhere, address: browser.address });
  clearSessionCookies(browser);
}

export async function signOutBearer(
  caller: Browser,
  authorization: string,
  everywhere = false,
): Promise<void> {
  const session = await requireBearerSession(caller, authorization, "sign-out");
  await end(session, [session.id], { everywhere, address: caller.address });
}
