import { addMember } from "@/lib/domain/access/membership";
import { recordEvent } from "@/lib/domain/audit/events";
import { config } from "@/lib/platform/config/config";
import { readableCode } from "@/lib/platform/crypto/tokens";
import type { Transaction } from "@/lib/platform/db/client";
import type { Prisma, User } from "@/lib/platform/db/generated/client";
import type { Client } from "@/lib/platform/http/client";
import { FoyerError } from "@/lib/platform/http/errors";
import { typedCode } from "@/lib/platform/http/typed";
import type { Locale } from "@/lib/platform/i18n/locale";
import { queueMail } from "@/lib/domain/mail/outbox";
import { HUB_SITE_ID } from "@/lib/domain/network/directory";
import { defaultLanding, hubUrl, type ReturnTo } from "@/lib/domain/network/return-to";

export interface SignUpChoices {
  terms: boolean;
  role?: string;
  referralCode?: string;
  locale: Locale;
}

export function isConsentNeeded(): boolean {
  return Boolean(config().FOYER_TERMS_URL ?? config().FOYER_PRIVACY_URL);
}

export function parseSignUpRole(role: string | null | undefined): string | undefined {
  if (role && !config().FOYER_SIGNUP_ROLES.includes(role))
    throw new FoyerError("INVALID_ROLE", { field: "role" });
  return role || undefined;
}

export const newReferralCode = (): string => readableCode(10);

export const referralLink = (referralCode: string): ReturnTo => hubUrl("/signup", { referralCode });

type ChosenFields = Pick<Prisma.UserCreateInput, "termsAcceptedAt" | "termsVersion" | "role" | "locale">;

/** What a person's choices put on their account. No path makes a user without passing the consent check here. */
export function chosenFields({ terms, role, locale }: SignUpChoices): ChosenFields {
  const needsConsent = isConsentNeeded();
  if (needsConsent && !terms) throw new FoyerError("TERMS_REQUIRED", { field: "terms" });
  return {
    termsAcceptedAt: needsConsent ? new Date() : null,
    termsVersion: needsConsent ? config().FOYER_TERMS_VERSION : null,
    role: role ?? null,
    locale,
  };
}

/** Runs once for each person, in the transaction that makes their account active. */
export async function completeSignUp(
  tx: Transaction,
  user: User,
  { referralCode, method }: { referralCode?: string; method: string },
  client: Client,
): Promise<void> {
  await addMember(tx, HUB_SITE_ID, user.id);
  if (referralCode) await creditReferrer(tx, user, referralCode);
  await recordEvent(tx, { type: "signed-up", userId: user.id, address: client.address, detail: { method } });
  if (config().FOYER_WELCOME_MAIL) {
    await queueMail(tx, user, { template: "welcome", actionUrl: defaultLanding(user.role) });
  }
}

async function creditReferrer(tx: Transaction, user: User, code: string): Promise<void> {
  const [referrer] = await tx.user.updateManyAndReturn({
    where: { referralCode: typedCode(code), status: "active", id: { not: user.id } },
    data: { referralCount: { increment: 1 } },
  });
  if (referrer) await tx.user.update({ where: { id: user.id }, data: { referredById: referrer.id } });
}
