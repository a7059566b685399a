import type { Transaction } from "@/lib/platform/db/client";
import { FoyerError } from "@/lib/platform/http/errors";
import { typedAscii } from "@/lib/platform/http/typed";

/** ASCII only, so that no username can pass for another, and without "@", so that none is an address. */
export function parseUsername(text: string | null | undefined): string | null {
  const username = typedAscii(text ?? "");
  if (!username) return null;
  if (!/^[a-z0-9][\w.-]{2,39}$/i.test(username))
    throw new FoyerError("INVALID_USERNAME", { field: "username" });
  return username.toLowerCase();
}

/** Whether the name is free to be written. A pending account reserves none, and gives its own up here. */
export async function makeUsernameFree(
  tx: Transaction,
  username: string | null,
  forUserId?: string,
): Promise<boolean> {
  const holder = username === null ? null : await tx.user.findUnique({ where: { username } });
  if (holder === null || holder.id === forUserId) return true;
  const where = { id: holder.id, status: "pending" } as const;
  return (await tx.user.updateMany({ where, data: { username: null } })).count === 1;
}

export async function requireFreeUsername(
  tx: Transaction,
  username: string | null,
  forUserId?: string,
): Promise<void> {
  if (!(await makeUsernameFree(tx, username, forUserId)))
    throw new FoyerError("USERNAME_TAKEN", { field: "username" });
}
