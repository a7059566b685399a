import { z } from "zod";

// What keyboards, phones and clipboards make of a value that was meant in ASCII. Letters that only look like Latin
// ones, such as Cyrillic "а" or the Kelvin sign, stay as they are, so that they never name somebody else.

const INVISIBLE = /[\p{Cf}\p{Default_Ignorable_Code_Point}]/gu;
const FULL_WIDTH = /[\uff01-\uff5e]/g;
const FULL_WIDTH_OFFSET = 0xfee0;
const DIGIT = /\p{Nd}/u;
// With the minus sign, and the long-vowel mark that a Japanese keyboard puts on the hyphen's key.
const DASHES = /[\p{Pd}\u2212\u30fc\uff70]/gu;

/** Unicode keeps each script's digits in a row from zero to nine. */
function asciiDigit(digit: string): string {
  const point = digit.codePointAt(0) ?? 0;
  let zero = point;
  while (DIGIT.test(String.fromCodePoint(zero - 1))) zero--;
  return String((point - zero) % 10);
}

/** Only what cannot be seen is tidied, so this suits prose in any script. The joiners are part of Persian words. */
export function typedText(text: string): string {
  return text
    .replace(INVISIBLE, (mark) => (/\u200c|\u200d|\ufe0f/u.test(mark) ? mark : ""))
    .replace(/\p{Zs}/gu, " ")
    .trim();
}

/** With ASCII's own digits, letters and punctuation in place of their variants. */
export function typedAscii(text: string): string {
  return (
    typedText(text.replace(INVISIBLE, ""))
      .replace(FULL_WIDTH, (wide) => String.fromCharCode(wide.charCodeAt(0) - FULL_WIDTH_OFFSET))
      .replace(/(?![0-9])\p{Nd}/gu, asciiDigit)
      // Smart punctuation makes one long dash of the two hyphens in an international domain.
      .replace(/\bxn[\u2013\u2014]/gi, "xn--")
      .replace(DASHES, "-")
      .replace(/[\u2018\u2019\u02bc]/g, "'")
      .replace(/[\u201c-\u201e]/g, '"')
      .replace(/[\u3002\uff61]/g, ".")
      .replace(/[\u3001\u060c]/g, ",")
  );
}

export const isAscii = (text: string): boolean => /^\p{ASCII}*$/u.test(text);

/** A double space on a phone ends the sentence, and a word copied from one brings its punctuation along. */
export function withoutFullStop(text: string): string {
  let end = text.length;
  while (end > 0 && /[\s.,;]/.test(text.charAt(end - 1))) end--;
  return text.slice(0, end);
}

/** A code from an authenticator, a recovery code or a referral code, however it was grouped. */
export function typedCode(text: string): string {
  return typedAscii(text)
    .replace(/[\s\p{P}]/gu, "")
    .replace(/[a-z]/g, (letter) => letter.toUpperCase());
}

/** A slug, a role or a capability. */
export function typedSlug(text: string): string {
  return withoutFullStop(typedAscii(text)).replace(/[A-Z]/g, (letter) => letter.toLowerCase());
}

export const slugField = z.string().transform(typedSlug);

/** An international name keeps its own digits and marks, which IDNA has rules for. */
export function typedHost(text: string): string {
  const ascii = typedAscii(text);
  return withoutFullStop(isAscii(ascii) ? ascii : typedText(text));
}

/** Several values in one field. */
export function typedList(text: string): string[] {
  return text.split(/[\s,;\u060c\u3001\uff0c\uff1b]+/).filter((item) => typedAscii(item) !== "");
}
