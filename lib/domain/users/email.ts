import { domainToASCII } from "node:url";
import { z } from "zod";
import { FoyerError } from "@/lib/platform/http/errors";
import { typedAscii, typedHost, typedText, withoutFullStop } from "@/lib/platform/http/typed";

const MAX_LENGTH = 254;
// Room for a name beside it, and little enough for the patterns below.
const MAX_TYPED_LENGTH = 1000;

/** One address in the form in which it is stored, compared and written to, or nothing. */
export function normalizeEmail(text: string | null | undefined): string | undefined {
  const [local, domain, ...rest] = text?.trim().split("@") ?? [];
  if (!local || !domain || rest.length > 0 || /[\s\p{Cc}%/\\?#:]/u.test(domain)) return undefined;
  const email = `${local}@${domainToASCII(domain)}`;
  const isValid = email.length <= MAX_LENGTH && /@.+\./.test(email) && z.regexes.html5Email.test(email);
  // Lower-cased only once it is known to be ASCII: the Kelvin sign would otherwise become someone's "k".
  return isValid ? email.toLowerCase() : undefined;
}

/** What a mail program puts on the clipboard. With a second "@" anywhere it may be a list, and stays as it is. */
function withoutWrapping(text: string): string {
  const [, name = "", inBrackets] = /^([^<>\p{Cc}]*)<([^<>]*)>$/u.exec(text) ?? [];
  const repeatsAddress = name.trim().replace(/^["']|["']$/g, "") === inBrackets;
  const address = inBrackets && (repeatsAddress || !name.includes("@")) ? inBrackets.trim() : text;
  return address.replace(/^"([^"]*)"$/, "$1").replace(/^mailto:([^?]*)(\?(subject|body)=[^@]*)?$/i, "$1");
}

/** The address that a person typed or pasted. What a provider or a file says goes to `normalizeEmail` as it is. */
export function typedEmail(text: string): string | undefined {
  if (text.length > MAX_TYPED_LENGTH) return undefined;
  const [local, domain, ...rest] = withoutWrapping(withoutFullStop(typedAscii(text))).split("@");
  if (!domain || rest.length > 0) return undefined;
  // An international domain is taken from the text again, with its own digits and marks.
  const asTyped = /[@\uff20]([^@\uff20\s<>"?]+)[^@\uff20]*$/.exec(typedText(text))?.[1] ?? "";
  const isSameDomain = withoutFullStop(typedAscii(asTyped)) === domain;
  return normalizeEmail(`${local}@${typedHost(isSameDomain ? asTyped : domain)}`);
}

export function requireEmail(text: string): string {
  const email = typedEmail(text);
  if (!email) throw new FoyerError("INVALID_EMAIL", { field: "email" });
  return email;
}
