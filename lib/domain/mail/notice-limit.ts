import type { Transaction } from "@/lib/platform/db/client";
import { accountLimit, forgetUses, spendWithin, type Limit } from "@/lib/platform/http/limits";
import type { Recipient } from "./outbox";

/** Each has its own allowance, so that someone who repeats one change does not keep the owner from another. */
const CHANGES = ["email", "password", "link", "unlink", "two-factor", "delete"] as const;
export type AnnouncedChange = (typeof CHANGES)[number];

// By address, because deleting an account and signing up again makes a new user.
const limitFor = ({ email }: Recipient, change: AnnouncedChange): Limit =>
  accountLimit("notices", email, change);

/** Counts a change that mails its owner. Past the limit the change must not be made, since its notice is never dropped. */
export async function mayNotify(
  tx: Transaction,
  owner: Recipient,
  change: AnnouncedChange,
): Promise<boolean> {
  return !(await spendWithin(tx, limitFor(owner, change)));
}

export async function requireNotice(
  tx: Transaction,
  owner: Recipient,
  change: AnnouncedChange,
): Promise<void> {
  const refusal = await spendWithin(tx, limitFor(owner, change));
  if (refusal) throw refusal;
}

/** After a reset: an intruder must not be able to use up the changes with which the owner shuts them out. */
export function renewNotices(tx: Transaction, owner: Recipient): Promise<void> {
  return forgetUses(
    tx,
    CHANGES.map((change) => limitFor(owner, change)),
  );
}
