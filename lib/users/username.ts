import type { Transaction } from "@/lib/db/client";
import { FoyerError } from "@/lib/http/errors";

/** ASCII only, so that no username can pass for another, and without "@", so that none is an address. */
export function parseUsername(text: string | null | undefined): string | null {
  const username = text?.trim();
  if (!username) return null;
  if (!/^[a-z0-9][\w.-]{2,39}$/i.test(username))
    throw new FoyerError("INVALID_USERNAME", { field: "username" });
  return username.toLowerCase();
}

export async function isUsernameFree(
  tx: Transaction,
  username: string | null,
  forUserId?: string,
): Promise<boolean> {
  const holder =
    username === null ? null : await tx.user.findUnique({ where: { username }, select: { id: true } });
  return holder === null || holder.id === forUserId;
}

export async function requireFreeUsername(
  tx: Transaction,
  username: string | null,
  forUserId?: string,
): Promise<void> {
  if (!(await isUsernameFree(tx, username, forUserId)))
    throw new FoyerError("USERNAME_TAKEN", { field: "username" });
}
