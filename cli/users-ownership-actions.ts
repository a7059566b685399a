import { COMMAND_LINE } from "@/lib/domain/access/authority";
import * as ownership from "@/lib/flows/admin/ownership";
import { db } from "@/lib/platform/db/client";
import { FoyerError } from "@/lib/platform/http/errors";
import { requireUser } from "@/lib/domain/users/find";
import type { Outcome } from "./hub-command";
import { table } from "./output";
import { changed } from "./users-actions";

export async function setEmail(userName: string, email: string): Promise<Outcome> {
  return changed(
    await ownership.setUserEmail(COMMAND_LINE, userName, email),
    "is their address, and counts as verified.",
  );
}

export async function unlink(userName: string, provider: string, subject?: string): Promise<Outcome> {
  const user = await requireUser(db(), userName);
  const linked = await db().identity.findMany({ where: { userId: user.id, subject } });
  const [identity, ...others] = linked.filter((each) => each.provider === provider.toLowerCase());
  if (!identity)
    throw new FoyerError("NOT_FOUND", {
      reason: "The user has no such identity. See: foyer users show --json",
    });
  if (others.length > 0) {
    const subjects = [identity, ...others].map((each) => `${each.subject} (${each.email ?? "no address"})`);
    throw new FoyerError("INVALID_REQUEST", { reason: `Add one of these subjects: ${subjects.join(", ")}.` });
  }
  await ownership.unlinkUserIdentity(COMMAND_LINE, user.id, identity.id);
  return changed(user, `is unlinked from ${identity.provider}, whose sessions have ended.`);
}

export async function contested(): Promise<Outcome> {
  const contests = (await ownership.listContests()).map(({ user, provider, subject, name, createdAt }) => ({
    user: { id: user.id, email: user.email, name: user.name },
    newcomer: { provider, subject, name },
    since: createdAt.toISOString(),
  }));
  const rows = contests.map(({ user, newcomer, since }) => [
    user.email,
    user.name ?? "-",
    newcomer.name ?? "-",
    newcomer.provider,
    since,
  ]);
  const advice = "\nSettle each with foyer users link-newcomer USER, or foyer users free-address USER.";
  const header = ["EMAIL", "HOLDER", "NEWCOMER", "PROVIDER", "SINCE"];
  return {
    value: { contests },
    text: rows.length > 0 ? table([header, ...rows]) + advice : "No address is contested.",
  };
}

export async function linkNewcomer(userName: string): Promise<Outcome> {
  return changed(
    await ownership.linkNewcomer(COMMAND_LINE, userName),
    "is linked to the newcomer, who can now sign in.",
  );
}

export async function freeAddress(userName: string): Promise<Outcome> {
  const { id, email } = await requireUser(db(), userName);
  const { value } = changed(await ownership.freeAddress(COMMAND_LINE, id), "");
  return {
    value,
    text: `${email} is free. Its account has no address until: foyer users set-email ${id} EMAIL`,
  };
}
