import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { z } from "zod";

export interface JsonFile<Value> {
  read(): Value | undefined;
  write(value: Value): void;
}

/** A small file that survives `kill -9` whole. Without a directory, nothing is kept. */
export function jsonFile<Value>(
  directory: string | undefined,
  name: string,
  schema: z.ZodType<Value>,
): JsonFile<Value> {
  if (directory === undefined) return { read: () => undefined, write: () => undefined };
  const path = join(directory, name);
  return {
    read() {
      if (!existsSync(path)) return undefined;
      try {
        return schema.parse(JSON.parse(readFileSync(path, "utf8")));
      } catch (cause) {
        throw new Error(`${path} cannot be read. It holds only demo data: delete it and start again.`, {
          cause,
        });
      }
    },
    write(value) {
      mkdirSync(directory, { recursive: true });
      writeFileSync(`${path}.tmp`, JSON.stringify(value), { mode: 0o600 });
      renameSync(`${path}.tmp`, path);
    },
  };
}
