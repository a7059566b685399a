import type { Actor } from "@/lib/domain/access/authority";
import { addMember } from "@/lib/domain/access/membership";
import { changeNetworkMetadata, type MetadataValues } from "@/lib/domain/access/metadata";
import { recordEvent } from "@/lib/domain/audit/events";
import { db, transaction } from "@/lib/platform/db/client";
import type { User } from "@/lib/platform/db/generated/client";
import { FoyerError } from "@/lib/platform/http/errors";
import { singleLine } from "@/lib/platform/http/input";
import { queueMail } from "@/lib/domain/mail/outbox";
import { hashPassword } from "@/lib/domain/methods/password/hashing";
import { checkNewPassword } from "@/lib/domain/methods/password/policy";
import { removeSecondFactor } from "@/lib/domain/methods/totp/second-factor";
import { HUB_SITE_ID } from "@/lib/domain/network/directory";
import { endUserSessions } from "@/lib/domain/sessions/revoke";
import { BY_OPERATOR, markProved } from "@/lib/domain/users/address-proof";
import { holderOf } from "@/lib/domain/users/change-email";
import { NOTHING_CHOSEN } from "@/lib/domain/users/claim";
import { deleteUser } from "@/lib/domain/users/delete";
import { requireEmail } from "@/lib/domain/users/email";
import { requireUser } from "@/lib/domain/users/find";
import { protectLastNetworkAdmin, requireStillNetworkAdmin } from "@/lib/domain/users/network-admins";
import { replacePassword } from "@/lib/domain/users/replace-password";
import { newReferralCode } from "@/lib/domain/users/sign-up";
import { parseUsername, requireFreeUsername } from "@/lib/domain/users/username";
import { changeUser, refusePending } from "./change-user";

// For network admins and the command line; the caller has checked that. Users are named by id, email or username.

export interface NewUser {
  email: string;
  name?: string;
  username?: string;
  password?: string;
  isNetworkAdmin?: boolean;
}

/** The operator vouches for the address. No mail is sent. */
export async function createUser(by: Actor, input: NewUser): Promise<User> {
  const email = requireEmail(input.email);
  const username = parseUsername(input.username);
  if (input.password !== undefined) await checkNewPassword(input.password, { email, username });
  const passwordHash = input.password === undefined ? null : await hashPassword(input.password);
  const { isNetworkAdmin = false } = input;
  return transaction(async (tx) => {
    await requireStillNetworkAdmin(tx, by);
    if (await holderOf(tx, email)) throw new FoyerError("EMAIL_TAKEN", { field: "email" });
    await requireFreeUsername(tx, username);
    const user = await tx.user.create({
      data: {
        email,
        username,
        name: singleLine(input.name),
        passwordHash,
        isNetworkAdmin,
        referralCode: newReferralCode(),
      },
    });
    await addMember(tx, HUB_SITE_ID, user.id);
    await recordEvent(tx, { type: "user-created", ...by, userId: user.id, detail: { isNetworkAdmin } });
    return markProved(tx, user, BY_OPERATOR);
  });
}

export function deactivateUser(by: Actor, userName: string): Promise<User> {
  return changeUser(by, userName, "deactivated", async (tx, user) => {
    await protectLastNetworkAdmin(tx, user);
    await endUserSessions(tx, user.id);
    await tx.mailLink.deleteMany({ where: { userId: user.id } });
    // Reactivation makes an account active, which must not switch on a password or a consent that nobody has confirmed.
    const unconfirmed = user.status === "pending" && NOTHING_CHOSEN;
    return tx.user.update({ where: { id: user.id }, data: { status: "deactivated", ...unconfirmed } });
  });
}

export function reactivateUser(by: Actor, userName: string): Promise<User> {
  return changeUser(by, userName, "reactivated", async (tx, user) => {
    refusePending(user);
    await addMember(tx, HUB_SITE_ID, user.id);
    return tx.user.update({ where: { id: user.id }, data: { status: "active" } });
  });
}

export function signOutUser(by: Actor, userName: string): Promise<void> {
  return changeUser(by, userName, "signed-out-everywhere", (tx, user) => endUserSessions(tx, user.id));
}

export function resetTwoFactor(by: Actor, userName: string): Promise<void> {
  return changeUser(by, userName, "totp-disabled", async (tx, user) => {
    if (await removeSecondFactor(tx, user.id)) await queueMail(tx, user, { template: "totpDisabled" });
  });
}

export function setNetworkAdmin(by: Actor, userName: string, isNetworkAdmin: boolean): Promise<User> {
  return changeUser(by, userName, isNetworkAdmin ? "admin-granted" : "admin-revoked", async (tx, user) => {
    refusePending(user);
    if (!isNetworkAdmin) await protectLastNetworkAdmin(tx, user);
    return tx.user.update({ where: { id: user.id }, data: { isNetworkAdmin } });
  });
}

export async function setUserPassword(by: Actor, userName: string, password: string): Promise<User> {
  await checkNewPassword(password, await requireUser(db(), userName));
  const passwordHash = await hashPassword(password);
  return changeUser(by, userName, "password-set", (tx, user) => {
    refusePending(user);
    return replacePassword(tx, user, passwordHash);
  });
}

export function setNetworkMetadata(
  by: Actor,
  userName: string,
  changes: MetadataValues,
): Promise<MetadataValues> {
  return changeUser(by, userName, "metadata-changed", (tx, user) =>
    changeNetworkMetadata(tx, user.id, changes),
  );
}

export function removeUser(by: Actor, userName: string): Promise<void> {
  return changeUser(by, userName, undefined, (tx, user) => deleteUser(tx, user, by));
}
