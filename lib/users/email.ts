import { domainToASCII } from "node:url";
import { z } from "zod";
import { FoyerError } from "@/lib/http/errors";

const MAX_LENGTH = 254;

/** One address in the form in which it is stored, compared and written to, or nothing. */
export function normalizeEmail(text: string | null | undefined): string | undefined {
  const [local, domain, ...rest] = text?.trim().split("@") ?? [];
  if (!local || !domain || rest.length > 0 || /[\s\p{Cc}%/\\?#:]/u.test(domain)) return undefined;
  const email = `${local}@${domainToASCII(domain)}`;
  const isValid = email.length <= MAX_LENGTH && /@.+\./.test(email) && z.regexes.html5Email.test(email);
  // Lower-cased only once it is known to be ASCII: the Kelvin sign would otherwise become someone's "k".
  return isValid ? email.toLowerCase() : undefined;
}

export function requireEmail(text: string): string {
  const email = normalizeEmail(text);
  if (!email) throw new FoyerError("INVALID_EMAIL", { field: "email" });
  return email;
}
