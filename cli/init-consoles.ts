import { appleConsoleValues } from "@/lib/domain/providers/apple/console";
import { googleConsoleValues } from "@/lib/domain/providers/google/console";

export interface ConsoleValues {
  google: ReturnType<typeof googleConsoleValues>;
  apple: ReturnType<typeof appleConsoleValues>;
}

export function consoleValues(hub: URL): ConsoleValues {
  return { google: googleConsoleValues(hub), apple: appleConsoleValues(hub) };
}
