import { z } from "zod";
import { recordEvent } from "@/lib/domain/audit/events";
import { unseal } from "@/lib/platform/crypto/seal";
import { hashToken, readableCode } from "@/lib/platform/crypto/tokens";
import type { Transaction } from "@/lib/platform/db/client";
import type { Totp } from "@/lib/platform/db/generated/client";
import type { Client } from "@/lib/platform/http/client";
import { FoyerError } from "@/lib/platform/http/errors";
import { accountLimit, addressLimit, type Limit } from "@/lib/platform/http/limits";
import { typedCode } from "@/lib/platform/http/typed";
import { queueMail } from "@/lib/domain/mail/outbox";
import { matchingStep } from "./codes";

const RECOVERY_CODE_COUNT = 10;
const RECOVERY_CODE_LENGTH = 16;

const recoveryHash = (userId: string, code: string): string => hashToken(`${userId} ${typedCode(code)}`);

export const invalidCode = (): FoyerError => new FoyerError("INVALID_CODE", { field: "code" });

export function codeLimits(userId: string, code: string, client: Client): Limit[] {
  const byAddress = addressLimit("guesses", client.address);
  // A recovery code cannot be guessed, so it stays open to an owner whose allowance someone else has used up.
  if (typedCode(code).length === RECOVERY_CODE_LENGTH) return [byAddress];
  return [byAddress, accountLimit("codeBurst", userId), accountLimit("codeDaily", userId)];
}

export async function hasSecondFactor(tx: Transaction, userId: string): Promise<boolean> {
  return (await tx.totp.count({ where: { userId, confirmedAt: { not: null } } })) > 0;
}

export function secretOf(totp: Totp): Promise<string | undefined> {
  return unseal("totp-secret", totp.sealedSecret, z.string());
}

/** The conditional write is what makes a code good once. */
export async function consumeTotpCode(tx: Transaction, totp: Totp, code: string): Promise<boolean> {
  const secret = await secretOf(totp);
  const step = secret === undefined ? undefined : matchingStep(secret, typedCode(code));
  if (step === undefined) return false;
  const { count } = await tx.totp.updateMany({
    where: { userId: totp.userId, lastStep: { lt: step } },
    data: { lastStep: step },
  });
  return count === 1;
}

/** Takes a code from the authenticator app, or a recovery code. */
export async function consumeSecondFactor(
  tx: Transaction,
  userId: string,
  code: string,
  client: Client,
): Promise<void> {
  const totp = await tx.totp.findUnique({
    where: { userId, confirmedAt: { not: null } },
    include: { user: true },
  });
  if (!totp) throw invalidCode();
  if (await consumeTotpCode(tx, totp, code)) return;

  const { count } = await tx.recoveryCode.deleteMany({ where: { userId, hash: recoveryHash(userId, code) } });
  if (count === 0) throw invalidCode();
  const left = await tx.recoveryCode.count({ where: { userId } });
  await recordEvent(tx, { type: "recovery-code-used", userId, address: client.address });
  await queueMail(tx, totp.user, { template: "recoveryCodeUsed", values: { left } });
}

/** Replaces the user's recovery codes. Each has 80 random bits, so a fast hash protects it. */
export async function issueRecoveryCodes(tx: Transaction, userId: string): Promise<string[]> {
  const codes = Array.from({ length: RECOVERY_CODE_COUNT }, () => [4, 4, 4, 4].map(readableCode).join("-"));
  await tx.recoveryCode.deleteMany({ where: { userId } });
  await tx.recoveryCode.createMany({
    data: codes.map((code) => ({ userId, hash: recoveryHash(userId, code) })),
  });
  return codes;
}

export async function holdsAnyOf(tx: Transaction, userId: string, recoveryCodes: string[]): Promise<boolean> {
  const hashes = recoveryCodes.map((code) => recoveryHash(userId, code));
  return (await tx.recoveryCode.count({ where: { userId, hash: { in: hashes } } })) > 0;
}

export async function removeSecondFactor(tx: Transaction, userId: string): Promise<boolean> {
  const wasOn = await hasSecondFactor(tx, userId);
  await tx.totp.deleteMany({ where: { userId } });
  await tx.recoveryCode.deleteMany({ where: { userId } });
  return wasOn;
}
