import { createPrivateKey } from "node:crypto";
import { domainToASCII } from "node:url";
import ipaddr from "ipaddr.js";
import { z } from "zod";
import { DAY_MS, HOUR_MS, MINUTE_MS, SECOND_MS } from "@/lib/platform/process/time";
import { AddressError } from "./connection-string";
import { parseDatabaseAddress } from "./database-address";

// Each message completes the sentence "NAME …" and holds the fix. None repeats the value: it may be a secret.

export const flag = z.stringbool("must be true or false.");

export const list = z.string().transform((value) =>
  value
    .split(",")
    .map((item) => item.trim())
    .filter(Boolean),
);

export const emailDomains = list
  .transform((names) => names.map((name) => domainToASCII(name.replace(/^@/, ""))))
  .refine(
    (names) => names.every((name) => /^[a-z\d-]+(\.[a-z\d-]+)+$/.test(name)),
    "must be a comma-separated list of whole domains, such as example.com,example.org. There are no wildcards.",
  );

export function wholeNumber(least: number, most: number): z.ZodType<number> {
  const fix = `must be a whole number from ${least} to ${most}.`;
  return z.coerce.number(fix).int(fix).min(least, fix).max(most, fix);
}

const UNIT_MS: Record<string, number> = { s: SECOND_MS, m: MINUTE_MS, h: HOUR_MS, d: DAY_MS };

export const durationMs = z
  .string()
  .regex(/^[1-9]\d{0,4}[smhd]$/, "must be a number with a unit (s, m, h or d), such as 30d.")
  .transform((value) => Number.parseInt(value) * (UNIT_MS[value.slice(-1)] ?? 0));

export function urlOf(protocols: string[], example: string): z.ZodString {
  return z
    .string()
    .refine((value) => URL.canParse(value) && protocols.includes(new URL(value).protocol.slice(0, -1)), {
      message: `must be a URL such as ${example}.`,
      abort: true,
    });
}

export const webUrl = urlOf(["http", "https"], "https://example.com/page");

export const databaseUrl = z.string().superRefine((text, context) => {
  try {
    parseDatabaseAddress(text);
  } catch (error) {
    if (!(error instanceof AddressError)) throw error;
    context.addIssue(error.message);
  }
});

export const origin = urlOf(["http", "https"], "https://id.example.com")
  .refine(
    (value) => /^https?:\/\/[^/\\?#@*]+$/i.test(value),
    "must be a scheme and a host alone, such as https://id.example.com. Remove the trailing slash or path.",
  )
  .transform((value) => new URL(value));

export const addressRanges = list
  .refine(
    (ranges) => ranges.every((range) => ipaddr.isValid(range) || ipaddr.isValidCIDR(range)),
    "must be a comma-separated list of addresses or ranges, such as 127.0.0.1,10.0.0.0/8.",
  )
  .transform((ranges) =>
    ranges.map((range) => {
      if (range.includes("/")) return ipaddr.parseCIDR(range);
      const address = ipaddr.process(range);
      return ipaddr.parseCIDR(`${address.toString()}/${address.kind() === "ipv4" ? 32 : 128}`);
    }),
  );

export const applePrivateKey = z.string().transform((pem, context) => {
  try {
    // Hosting dashboards often keep the file on one line, with \n written out.
    const key = createPrivateKey(pem.replaceAll("\\n", "\n"));
    if (key.asymmetricKeyDetails?.namedCurve === "prime256v1") return key;
  } catch {
    // Reported below.
  }
  context.addIssue(
    "must be the whole .p8 file from Apple, with its BEGIN and END lines. Or name the file in APPLE_PRIVATE_KEY_FILE.",
  );
  return z.NEVER;
});
