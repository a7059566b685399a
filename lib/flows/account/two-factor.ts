import { toString as renderQrCode } from "qrcode";
import { z } from "zod";
import { recordEvent } from "@/lib/domain/audit/events";
import { config } from "@/lib/platform/config/config";
import { seal, unseal } from "@/lib/platform/crypto/seal";
import { hashToken, randomToken } from "@/lib/platform/crypto/tokens";
import { db } from "@/lib/platform/db/client";
import type { Browser } from "@/lib/platform/http/client";
import { FoyerError } from "@/lib/platform/http/errors";
import { limitFailures } from "@/lib/platform/http/limits";
import { queueMail } from "@/lib/domain/mail/outbox";
import { newTotpSecret, totpUri } from "@/lib/domain/methods/totp/codes";
import {
  codeLimits,
  consumeTotpCode,
  hasSecondFactor,
  holdsAnyOf,
  invalidCode,
  issueRecoveryCodes,
  removeSecondFactor,
  secretOf,
} from "@/lib/domain/methods/totp/second-factor";
import type { PublicUser } from "@/lib/domain/users/public-user";
import { changeAccount, changeAndAnnounce, type Owner } from "./change";

const SET_UP_COOKIE = "__Host-foyer-two-factor";
const SET_UP_SECONDS = 900;
// When two tabs renew at once, either answer may arrive last, so each set has a cookie of its own.
const CODES_COOKIES = { prefix: "__Host-foyer-recovery-codes.", maxBytes: 2000 };
const CODES_SHOWN_SECONDS = 300;
const shownCodes = z.object({ sessionId: z.string(), userId: z.string(), codes: z.array(z.string()) });

/** A second tab keeps the secret that the first has shown. One that was begun elsewhere may be known to someone else. */
export async function beginTwoFactor(owner: Owner, browser: Browser): Promise<void> {
  await changeAccount(owner, async (tx, { id: userId }) => {
    const totp = await tx.totp.findUnique({ where: { userId } });
    if (totp && (totp.confirmedAt || hashToken(totp.sealedSecret) === browser.cookies.get(SET_UP_COOKIE)))
      return;
    const sealedSecret = await seal("totp-secret", newTotpSecret());
    await tx.totp.upsert({ where: { userId }, create: { userId, sealedSecret }, update: { sealedSecret } });
    browser.cookies.set(SET_UP_COOKIE, hashToken(sealedSecret), { maxAge: SET_UP_SECONDS });
  });
}

export interface TwoFactorSetUp {
  secret: string;
  uri: string;
  qrCodeUrl: string;
}

/** Only an unconfirmed secret is ever shown. */
export async function pendingTwoFactor(user: PublicUser): Promise<TwoFactorSetUp | undefined> {
  const totp = await db().totp.findUnique({ where: { userId: user.id, confirmedAt: null } });
  const secret = totp && (await secretOf(totp));
  if (!secret) return undefined;
  const uri = totpUri(secret, config().FOYER_NAME, user.email);
  const svg = await renderQrCode(uri, { type: "svg" });
  return { secret, uri, qrCodeUrl: `data:image/svg+xml;base64,${Buffer.from(svg).toString("base64")}` };
}

export async function confirmTwoFactor(owner: Owner, code: string, browser: Browser): Promise<void> {
  const codes = await limitFailures(codeLimits(owner.userId, code, browser), () =>
    changeAndAnnounce(owner, "two-factor", async (tx, user) => {
      const totp = await tx.totp.findUnique({ where: { userId: user.id, confirmedAt: null } });
      if (!totp || !(await consumeTotpCode(tx, totp, code))) throw invalidCode();
      await tx.totp.update({ where: { userId: user.id }, data: { confirmedAt: new Date() } });
      await recordEvent(tx, { type: "totp-enabled", userId: user.id, address: owner.address });
      await queueMail(tx, user, { template: "totpEnabled" });
      return issueRecoveryCodes(tx, user.id);
    }),
  );
  await showCodes(owner, codes, browser);
}

export async function renewRecoveryCodes(owner: Owner, browser: Browser): Promise<void> {
  const codes = await changeAndAnnounce(owner, "two-factor", async (tx, user) => {
    if (!(await hasSecondFactor(tx, user.id))) throw new FoyerError("NOT_FOUND");
    await recordEvent(tx, { type: "recovery-codes-renewed", userId: user.id, address: owner.address });
    await queueMail(tx, user, { template: "recoveryCodesRenewed" });
    return issueRecoveryCodes(tx, user.id);
  });
  await showCodes(owner, codes, browser);
}

export async function disableTwoFactor(owner: Owner): Promise<void> {
  await changeAndAnnounce(owner, "two-factor", async (tx, user) => {
    if (!(await removeSecondFactor(tx, user.id))) return;
    await recordEvent(tx, { type: "totp-disabled", userId: user.id, address: owner.address });
    await queueMail(tx, user, { template: "totpDisabled" });
  });
}

/** The database keeps only hashes, so the codes reach the next page in a short-lived sealed cookie. */
async function showCodes({ sessionId, userId }: Owner, codes: string[], browser: Browser): Promise<void> {
  const sealed = await seal("form-cookie", { sessionId, userId, codes }, CODES_SHOWN_SECONDS);
  browser.cookies.setOneOf(CODES_COOKIES, CODES_COOKIES.prefix + randomToken(4), sealed, {
    maxAge: CODES_SHOWN_SECONDS,
  });
}

/** Never a set that has been replaced since. */
export async function codesToShow(sessionId: string, { cookies }: Browser): Promise<string[] | undefined> {
  for (const name of cookies.namesStartingWith(CODES_COOKIES.prefix)) {
    const shown = await unseal("form-cookie", cookies.get(name) ?? "", shownCodes);
    if (shown?.sessionId === sessionId && (await holdsAnyOf(db(), shown.userId, shown.codes)))
      return shown.codes;
  }
  return undefined;
}

export function hideCodes({ cookies }: Browser): void {
  for (const name of cookies.namesStartingWith(CODES_COOKIES.prefix)) cookies.clearSent(name);
}
