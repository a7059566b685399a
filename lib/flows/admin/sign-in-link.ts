// An admin's way to let in someone who is locked out. It is handed over, not mailed, and so proves no address.
import { z } from "zod";
import type { Actor } from "@/lib/domain/audit/events";
import { consumeLink, makeLink, requireLink, type LinkKind } from "@/lib/domain/mail/links";
import { queueMail } from "@/lib/domain/mail/outbox";
import { hubUrl } from "@/lib/domain/network/return-to";
import { SIGN_IN_LINK } from "@/lib/domain/sessions/revoke";
import { lockUser } from "@/lib/domain/users/lock";
import { beginAttempt } from "@/lib/flows/sign-in/attempt";
import { finishSignIn, type SignIn } from "@/lib/flows/sign-in/finish";
import { transaction } from "@/lib/platform/db/client";
import type { Browser } from "@/lib/platform/http/client";
import { FoyerError } from "@/lib/platform/http/errors";
import { HOUR_MS } from "@/lib/platform/process/time";
import { changeUser, refusePending } from "./change-user";

export const SIGN_IN_LINK_HOURS = 24;

export const signInLink: LinkKind<{ makerId?: string }> = {
  purpose: SIGN_IN_LINK,
  page: "/login/link",
  lifetimeMs: SIGN_IN_LINK_HOURS * HOUR_MS,
  state: z.object({ makerId: z.uuid().optional() }),
};

/** It replaces the user's earlier one. */
export function makeSignInLink(by: Actor, userName: string): Promise<string> {
  return changeUser(by, userName, "sign-in-link-made", async (tx, user) => {
    refusePending(user);
    if (user.status === "deactivated") throw new FoyerError("DEACTIVATED");
    await tx.mailLink.deleteMany({ where: { userId: user.id, purpose: signInLink.purpose } });
    await queueMail(tx, user, { template: "signInLinkMade", values: { hours: SIGN_IN_LINK_HOURS } });
    return makeLink(tx, signInLink, user, { makerId: by.person?.userId });
  });
}

export async function signInByLink(token: string, browser: Browser): Promise<SignIn> {
  const link = await requireLink(signInLink, token);
  const { makerId } = link.state;
  const { id: userId, passwordHash } = await transaction(async (tx) => {
    const user = await lockUser(tx, { id: link.userId });
    // Its maker has seen it, and must not keep by it what they have lost since.
    const isMakerAdmin =
      !makerId ||
      (await tx.user.count({ where: { id: makerId, isNetworkAdmin: true, status: "active" } })) > 0;
    if (!user || !isMakerAdmin) throw new FoyerError("INVALID_LINK");
    await consumeLink(tx, link);
    return user;
  });
  // The account page is where they set a password or link a provider.
  const attempt = await beginAttempt({ return_to: hubUrl("/account"), remember: false }, browser);
  return finishSignIn(attempt, { method: "operator", userId, passwordHash }, browser);
}
