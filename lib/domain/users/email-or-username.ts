import { typedAscii, withoutFullStop } from "@/lib/platform/http/typed";
import { typedEmail } from "./email";

/**
 * What a typed email or username may stand for, the most literal reading first: an imported username can hold any
 * character, and any username can end in a dot.
 */
export function readingsOfLogin(text: string): [string, ...string[]] {
  const email = typedEmail(text);
  if (email) return [email];
  const ascii = typedAscii(text);
  const tidied = [text.trim().normalize("NFC"), ascii, withoutFullStop(ascii)];
  return [text.trim().toLowerCase(), ...tidied.map((reading) => reading.toLowerCase())];
}
