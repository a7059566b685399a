import { text as readText } from "node:stream/consumers";
import { StartupError } from "@/lib/platform/process/startup-error";

// What UTF-16, another encoding or a second line leaves in the text. No browser's password field would send it.
const UNTYPABLE = /[\0\r\n\ufffd]/;

/** Never an argument, which would stay in the shell's history and show in the list of processes. */
export async function readPassword(
  input: NodeJS.ReadableStream & { isTTY?: boolean } = process.stdin,
): Promise<string> {
  if (input.isTTY)
    throw new StartupError("Pipe the password in, or redirect it from a file: a terminal would show it.");
  const password = (await readText(input)).replace(/[\r\n]+$/, "");
  if (UNTYPABLE.test(password))
    throw new StartupError("The password must be one line of text. If it is in a file, save that as UTF-8.");
  return password;
}
