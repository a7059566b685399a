import { existsSync, readFileSync } from "node:fs";
import { parse } from "dotenv";

export type Environment = Record<string, string | undefined>;

/** The process's environment laid over the `.env` file. */
export function readEnvironment(file = ".env", environment: Environment = process.env): Environment {
  if (!existsSync(/* turbopackIgnore: true */ file)) return { ...environment };
  return { ...parse(decode(readFileSync(/* turbopackIgnore: true */ file))), ...environment };
}

function decode(bytes: Buffer): string {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return new TextDecoder("utf-16le").decode(bytes);
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return new TextDecoder("utf-16be").decode(bytes);
  return new TextDecoder().decode(bytes);
}
