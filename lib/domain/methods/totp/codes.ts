import { Secret, TOTP } from "otpauth";

const STEP_SECONDS = 30;

export interface TotpFormat {
  algorithm: "SHA1" | "SHA256" | "SHA512";
  digits: number;
}

/** The one format that every authenticator app supports. */
const APP_FORMAT: TotpFormat = { algorithm: "SHA1", digits: 6 };

export const newTotpSecret = (): string => new Secret({ size: 20 }).base32;

export function totpUri(secret: string, issuer: string, account: string): string {
  // A colon separates the two in the URI's label.
  return new TOTP({ ...APP_FORMAT, secret, issuer: issuer.replaceAll(":", " "), label: account }).toString();
}

/** The time step whose code this is. One step either side allows for slow fingers and clocks. */
export function matchingStep(
  secret: string,
  code: string,
  nowMs = Date.now(),
  format = APP_FORMAT,
): number | undefined {
  if (!/^\d+$/.test(code)) return undefined;
  const delta = new TOTP({ ...format, secret, period: STEP_SECONDS }).validate({
    token: code,
    timestamp: nowMs,
    window: 1,
  });
  return delta === null ? undefined : Math.floor(nowMs / 1000 / STEP_SECONDS) + delta;
}
