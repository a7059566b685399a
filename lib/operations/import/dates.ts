import { DAY_MS, MINUTE_MS, SECOND_MS } from "@/lib/platform/process/time";
import { quoted, unreadable } from "./problems";

export type DateOrder = "dmy" | "mdy";

/** A date in milliseconds, as read with the day first and with the month first. Most spellings give one value. */
export type Readings = Record<DateOrder, number | undefined>;

const MONTHS = [
  "jan",
  "feb",
  "mar|mär|mrz",
  "apr",
  "may|mai",
  "jun",
  "jul",
  "aug",
  "sep",
  "oct|okt",
  "nov",
  "dec|dez",
].map((names) => new RegExp(`^(${names})`));
const TIME =
  /(?:t|,? +(?:at |um )?)(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d+))?)? ?(?:([ap])\.?m\.?)? ?(?:z|utc|gmt|uhr)? ?(?:([+-]\d\d)(?::?(\d\d))?)?$/;
const WEEKDAY = /^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? /;
// Spreadsheets count days from the end of 1899.
const SPREADSHEET_EPOCH_DAY = 25_569;

function dayOf(yearText = "", monthText = "", dayText = ""): number | undefined {
  const month = /^\d/.test(monthText)
    ? Number(monthText) - 1
    : MONTHS.findIndex((names) => names.test(monthText));
  const shortYear = Number(yearText) + (Number(yearText) < 70 ? 2000 : 1900);
  const year = yearText.length === 2 ? shortYear : Number(yearText);
  const date = new Date(Date.UTC(year, month, Number(dayText)));
  return year >= 1900 && date.getUTCMonth() === month ? date.getTime() : undefined;
}

const either = (time: number | undefined): Readings => ({ dmy: time, mdy: time });

function readDay(text: string): Readings {
  const parts =
    /^(\d{4})(\d\d)(\d\d)$/.exec(text)?.slice(1) ?? text.match(/\d+(?=st|nd|rd|th)\w\w|\d+|\p{L}+/gu) ?? [];
  const [first = "", second = "", third = ""] = parts.map((part) => part.replace(/(?<=\d)\D+/, ""));
  if (parts.length !== 3) return either(undefined);
  if (/^\d{4}$/.test(first)) return either(third.length <= 2 ? dayOf(first, second, third) : undefined);
  if (!/^(\d\d){1,2}$/.test(third)) return either(undefined);
  if (/^\D/.test(first)) return either(dayOf(third, first, second));
  // Nobody writes the month first with dots.
  if (/^\D/.test(second) || text.includes(".")) return either(dayOf(third, second, first));
  return { dmy: dayOf(third, second, first), mdy: dayOf(third, first, second) };
}

function sinceMidnight(match: RegExpExecArray): number | undefined {
  const [, hourText, minute, second = 0, fraction = 0, half, zoneHours = "0", zoneMinutes = 0] = match;
  const hour = half ? (Number(hourText) % 12) + (half === "p" ? 12 : 0) : Number(hourText);
  if (hour > 23 || Number(minute) > 59 || Number(second) > 59) return undefined;
  const zone = Number(zoneHours) * 60 + Number(zoneMinutes) * (zoneHours.startsWith("-") ? -1 : 1);
  return (
    (hour * 60 + Number(minute) - zone) * MINUTE_MS + Math.round(Number(`${second}.${fraction}`) * SECOND_MS)
  );
}

/** Neither reading is set for something that is no date. A time without a zone is UTC, as WordPress's are. */
export function readDate(written: string): Readings {
  const text = written.toLowerCase().replace(/\s+/g, " ").replace(WEEKDAY, "");
  if (/^\d{9,10}(\.\d+)?$/.test(text)) return either(Math.round(Number(text) * SECOND_MS));
  if (/^\d{12,13}$/.test(text)) return either(Number(text));
  if (/^\d{5}([.,]\d+)?$/.test(text)) {
    const time = (Number(text.replace(",", ".")) - SPREADSHEET_EPOCH_DAY) * DAY_MS;
    return either(Math.round(time / SECOND_MS) * SECOND_MS);
  }
  const time = TIME.exec(text);
  const offset = time ? sinceMidnight(time) : 0;
  const { dmy, mdy } = readDay(text.slice(0, time?.index));
  const at = (day?: number): number | undefined =>
    day === undefined || offset === undefined ? undefined : day + offset;
  return { dmy: at(dmy), mdy: at(mdy) };
}

/** A file has one order. Any date such as 25/12/2024 in it settles those such as 01/02/2024. */
export class DateOrderEvidence {
  private readonly seen = new Set<DateOrder>();
  private firstAmbiguous?: string;

  weigh({ dmy, mdy }: Readings, line: number, written: string): void {
    if (dmy === mdy) return;
    if (dmy === undefined || mdy === undefined) this.seen.add(dmy === undefined ? "mdy" : "dmy");
    else this.firstAmbiguous ??= `Line ${line} has the date ${quoted(written)}`;
  }

  settle(): DateOrder {
    if (this.firstAmbiguous && this.seen.size !== 1) {
      throw unreadable(
        `${this.firstAmbiguous}, which is ambiguous. Add --date-order dmy if the day comes first, or --date-order mdy if the month does.`,
      );
    }
    return this.seen.has("mdy") ? "mdy" : "dmy";
  }
}
