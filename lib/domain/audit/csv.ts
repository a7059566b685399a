import { stringify } from "csv-stringify/sync";
import { searchEvents, type AuditFilter, type LoggedEvent } from "./search";

const BATCH_SIZE = 1000;
const HEADER = ["time", "type", "user_id", "user_email", "actor", "address", "detail"];

function toRow({
  at,
  type,
  userId,
  user,
  actor,
  address,
  detail,
}: LoggedEvent): (string | null | undefined)[] {
  // A spreadsheet set to semicolons ignores our quotes, and would start a new cell, perhaps a formula, after one.
  const json = JSON.stringify(detail).replaceAll(";", "\\u003b");
  return [at.toISOString(), type, userId, user?.email, actor, address, json];
}

function toCsv(rows: (string | null | undefined)[][], bom: boolean): Buffer {
  return Buffer.from(
    stringify(rows, { bom, quoted: true, escape_formulas: true, record_delimiter: "windows" }),
  );
}

/** Reads as the download proceeds, so that a log of any size takes the same memory. */
export function eventsAsCsv(filter: AuditFilter, siteIds: string[] | undefined): ReadableStream<Uint8Array> {
  let after: string | undefined;
  return new ReadableStream({
    start: (output) => output.enqueue(toCsv([HEADER], true)),
    async pull(output) {
      const { events, next } = await searchEvents({ ...filter, after }, siteIds, BATCH_SIZE);
      if (events.length > 0) output.enqueue(toCsv(events.map(toRow), false));
      after = next;
      if (!next) output.close();
    },
  });
}
