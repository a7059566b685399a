import { createReadStream, createWriteStream } from "node:fs";
import { rename, rm, stat } from "node:fs/promises";
import { pipeline } from "node:stream/promises";
import { createGunzip, createGzip } from "node:zlib";
import { z } from "zod";
import { randomToken } from "@/lib/platform/crypto/tokens";
import { StartupError } from "@/lib/platform/process/startup-error";

// A backup is gzipped JSON, one entry a line: a header, batches of rows, sequences, and an end mark.

export const FORMAT = "foyer-backup";
export const FORMAT_VERSION = 1;

const anyVersion = z.looseObject({ format: z.literal(FORMAT), formatVersion: z.number() });
const headerSchema = z.object({
  format: z.literal(FORMAT),
  formatVersion: z.literal(FORMAT_VERSION),
  foyerVersion: z.string(),
  createdAt: z.string(),
  migrations: z.array(z.string()),
  /** Opens only with the FOYER_SECRET of the hub that was backed up. */
  secretCheck: z.string(),
});
/** Each value is in PostgreSQL's own text form, which is exact for every type. */
const batchSchema = z.object({
  table: z.string(),
  columns: z.array(z.string()),
  rows: z.array(z.array(z.string().nullable())),
});
const contentSchema = z.union([batchSchema, z.object({ sequence: z.string(), value: z.string() })]);
const endSchema = z.object({ end: z.literal(true) });

export type Header = z.infer<typeof headerSchema>;
export type Batch = z.infer<typeof batchSchema>;
export type Content = z.infer<typeof contentSchema>;

/** The file appears whole or not at all, and replaces nothing but an earlier backup. */
export async function writeBackupFile(
  file: string,
  header: Header,
  contents: AsyncIterable<Content>,
  signal?: AbortSignal,
): Promise<void> {
  await refuseOtherFile(file);
  async function* lines(): AsyncGenerator<string> {
    yield `${JSON.stringify(header)}\n`;
    for await (const content of contents) yield `${JSON.stringify(content)}\n`;
    yield `${JSON.stringify({ end: true })}\n`;
  }
  const draft = `${file}.${randomToken(6)}.partial`;
  try {
    const output = createWriteStream(draft, { flags: "wx", mode: 0o600, flush: true });
    await pipeline(lines, createGzip(), output, { signal });
    await rename(draft, file);
  } catch (error) {
    await rm(draft, { force: true }).catch(() => undefined);
    const { code, syscall } = error as NodeJS.ErrnoException;
    if (signal?.aborted) throw new StartupError("Interrupted. No backup was written.");
    if (!syscall) throw error;
    throw new StartupError(`${file} cannot be written (${code}). Check its folder and the free space.`);
  }
}

async function refuseOtherFile(file: string): Promise<void> {
  const existing = await stat(file).catch(() => undefined);
  if (!existing) return;
  if (existing.isFile() && (existing.size === 0 || (await readHeader(file).catch(() => undefined)))) return;
  throw new StartupError(`${file} exists and is not a backup, so it is left alone. Name another file.`);
}

async function* readEntries(file: string): AsyncGenerator {
  const input = createReadStream(file);
  const text = createGunzip().setEncoding("utf8");
  input.on("error", (error) => text.destroy(error)).pipe(text);
  let unfinished = "";
  try {
    for await (const chunk of text as AsyncIterable<string>) {
      const lines = chunk.split("\n");
      lines[0] = unfinished + (lines[0] ?? "");
      unfinished = lines.pop() ?? "";
      for (const line of lines) yield JSON.parse(line);
    }
  } catch (error) {
    const { code, syscall } = error as NodeJS.ErrnoException;
    throw syscall ? new StartupError(`${file} cannot be read (${code}).`) : damaged(file);
  } finally {
    input.destroy();
  }
}

function damaged(file: string): StartupError {
  return new StartupError(
    `${file} is cut short, damaged, or not from foyer backup. Nothing was changed. Use another copy.`,
  );
}

export function tooNew(file: string, what: string): StartupError {
  return new StartupError(
    `${file} was made by a newer version of Foyer (${what}). Upgrade Foyer to restore it.`,
  );
}

export async function readHeader(file: string): Promise<Header> {
  for await (const entry of readEntries(file)) {
    const version = anyVersion.safeParse(entry).data?.formatVersion ?? 0;
    if (version > FORMAT_VERSION) throw tooNew(file, `format ${version}`);
    const header = headerSchema.safeParse(entry).data;
    if (header) return header;
    break;
  }
  throw damaged(file);
}

/** Throws at the end unless the whole file has been read, gzip's checksum included. */
export async function* readContents(file: string): AsyncGenerator<Content> {
  let place: "header" | "contents" | "end" = "header";
  for await (const entry of readEntries(file)) {
    const content = place === "contents" ? contentSchema.safeParse(entry).data : undefined;
    if (content) yield content;
    else if (place === "header") place = "contents";
    else if (place === "contents" && endSchema.safeParse(entry).success) place = "end";
    else throw damaged(file);
  }
  if (place !== "end") throw damaged(file);
}
