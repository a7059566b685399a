import { config } from "@/lib/platform/config/config";
import { FoyerError, type ErrorCode } from "@/lib/platform/http/errors";
import { shared } from "@/lib/platform/process/shared";
import { normalizePassword } from "./hashing";

export const MAX_PASSWORD_BYTES = 1024;

const commonPasswords = shared("common-passwords", async () => {
  const { dictionary } = await import("@zxcvbn-ts/language-common");
  return new Set(dictionary["passwords-common"]);
});

async function findFault(
  password: string,
  ownWords: (string | null | undefined)[],
): Promise<ErrorCode | undefined> {
  if (Buffer.byteLength(password) > MAX_PASSWORD_BYTES) return "PASSWORD_TOO_LONG";
  const text = normalizePassword(password).toLowerCase();
  if (Array.from(text).length < config().FOYER_PASSWORD_MIN_LENGTH) return "PASSWORD_TOO_SHORT";

  const common = await commonPasswords();
  const repeated = /^(.+?)\1+$/su.exec(text)?.[1];
  const isRepetition = repeated !== undefined && (repeated.length < 4 || common.has(repeated));
  // Digits on the end are how people stretch a favourite to the minimum length.
  const stem = /^(.*?)(\d{1,4}|12345|123456)!?$/su.exec(text)?.[1] ?? text;
  const isCommon = common.has(text) || common.has(stem) || isRepetition || ownWords.includes(text);
  return isCommon ? "PASSWORD_TOO_COMMON" : undefined;
}

/** Length and guessability only: composition rules make passwords worse. */
export async function checkNewPassword(
  password: string,
  owner: { email: string; username?: string | null },
): Promise<void> {
  const fault = await findFault(password, [owner.email, owner.username]);
  if (fault) throw new FoyerError(fault, { field: "password" });
}
