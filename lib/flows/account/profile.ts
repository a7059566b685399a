import { hashToken } from "@/lib/platform/crypto/tokens";
import { db } from "@/lib/platform/db/client";
import { FoyerError } from "@/lib/platform/http/errors";
import { singleLine } from "@/lib/platform/http/input";
import type { Locale } from "@/lib/platform/i18n/locale";
import { hubUrl } from "@/lib/domain/network/return-to";
import { parseUsername, requireFreeUsername } from "@/lib/domain/users/username";
import { changeAccount, type Owner } from "./change";

export interface ProfileChange {
  name?: string | null;
  username?: string | null;
  locale?: Locale;
}

/** A field that is left out stays as it is. */
export async function updateProfile(owner: Owner, change: ProfileChange): Promise<void> {
  await changeAccount(owner, async (tx, user) => {
    // An imported username may not meet today's rules, and may be kept.
    const keepsUsername = change.username === undefined || change.username === user.username;
    const username = keepsUsername ? user.username : parseUsername(change.username);
    await requireFreeUsername(tx, username, user.id);
    const name = change.name === undefined ? user.name : singleLine(change.name);
    await tx.user.update({ where: { id: user.id }, data: { name, username, locale: change.locale } });
  });
}

// By content, not by the name or type that came with it. SVG is left out because it can hold script.
const IMAGE_SIGNATURES: [contentType: string, hexOpening: RegExp][] = [
  ["image/png", /^89504e470d0a1a0a/],
  ["image/jpeg", /^ffd8ff/],
  ["image/webp", /^52494646.{8}57454250/],
  ["image/gif", /^474946383[79]61/],
];

export async function setAvatar(owner: Owner, bytes: Buffer<ArrayBuffer>): Promise<void> {
  const opening = bytes.toString("hex", 0, 12);
  const contentType = IMAGE_SIGNATURES.find(([, signature]) => signature.test(opening))?.[0];
  if (!contentType) throw new FoyerError("INVALID_AVATAR", { field: "avatar" });
  await changeAccount(owner, async (tx, { id: userId }) => {
    await tx.avatar.upsert({
      where: { userId },
      create: { userId, contentType, bytes },
      update: { contentType, bytes },
    });
    const avatarUrl = hubUrl(`/avatars/${userId}`, { v: hashToken(bytes.toString("base64")).slice(0, 12) });
    await tx.user.update({ where: { id: userId }, data: { avatarUrl } });
  });
}

export async function removeAvatar(owner: Owner): Promise<void> {
  await changeAccount(owner, async (tx, { id: userId }) => {
    await tx.avatar.deleteMany({ where: { userId } });
    await tx.user.update({ where: { id: userId }, data: { avatarUrl: null } });
  });
}

export async function answerAvatar(userId: string): Promise<Response> {
  const avatar = await db().avatar.findUnique({ where: { userId } });
  if (!avatar) throw new FoyerError("NOT_FOUND");
  return new Response(avatar.bytes, {
    headers: {
      "content-type": avatar.contentType,
      "cache-control": "public, max-age=86400",
      "content-security-policy": "sandbox",
    },
  });
}
