import { stripVTControlCharacters } from "node:util";
import { singleLine } from "@/lib/platform/http/input";
import { schemeOf } from "@/lib/domain/methods/password/schemes";
import { normalizeEmail } from "@/lib/domain/users/email";
import type { Cells, Field } from "./columns";
import { readDate, type DateOrder, type Readings } from "./dates";
import { quoted, Skip } from "./problems";
import type { RoleChooser } from "./roles";
import { parseSubject, type SubjectField, type SubjectSource } from "./subjects";

export interface ImportedUser extends Readings {
  email: string;
  username: string | null;
  name: string | null;
  role: string | null;
  hash: string | null;
  [subject: SubjectField]: string;
}

export interface RowRules {
  chooseRole: RoleChooser;
  dateOrder?: DateOrder;
  sources: SubjectSource[];
}

/** Without the invisible characters that come with copying, and empty for the ways of writing "no value". */
function clean(cell = ""): string {
  const text = stripVTControlCharacters(cell)
    .replace(/[\u200b\u200e\u200f\u2060\ufeff]/g, "")
    .trim();
  return /^(NULL|\\N|#?N\/A|n\/a|-)$/.test(text) ? "" : text;
}

function parseEmail(text: string): string | Skip {
  const email = normalizeEmail(text);
  if (email) return email;
  // In a row whose cells have slipped, this one can hold the hash.
  const shown = text.includes("$") ? "The email" : quoted(text);
  return new Skip("invalid_email", text ? `${shown} is not one email address.` : "It has no email address.");
}

/** Whatever WordPress allows is kept, so that people can go on signing in with it. */
function parseUsername(text: string, email: string): string | null | Skip {
  if (!text || normalizeEmail(text) === email) return null;
  if (/^[\w .@+-]{1,60}$/.test(text)) return text.toLowerCase();
  return new Skip(
    "invalid_username",
    `The username ${quoted(text)} is not up to 60 of a-z, digits, spaces and _.@+-. Change it, or leave it empty.`,
  );
}

/** WordPress makes the display name from the login, which is often the address. A name here is public. */
function parseName(text: string): string | null {
  return normalizeEmail(text) ? null : singleLine(text.normalize("NFC").replace(/[\p{Cc}\s]+/gu, " "));
}

/** Never repeats the value: it may be a password. */
function parseHash(text: string): string | null | Skip {
  if (!text || text === "*") return null;
  const scheme = schemeOf(text);
  const fix = "Leave it empty, and they can set a password by mail.";
  if (!scheme)
    return new Skip("unknown_hash", `The password is no whole phpass, bcrypt or Argon2 hash. ${fix}`);
  if (scheme.isAffordable) return text;
  return new Skip("costly_hash", `The ${scheme.name} hash costs more to check than the hub allows. ${fix}`);
}

function parseSubjects(cells: Cells, sources: SubjectSource[]): Record<SubjectField, string> | Skip {
  const subjects: Record<SubjectField, string> = {};
  for (const source of sources) {
    const cell = cells[source.field];
    const text = cell && clean(cell);
    if (!text) continue;
    const subject = parseSubject(source, text);
    if (subject instanceof Skip) return subject;
    subjects[source.field] = subject;
  }
  return subjects;
}

function parseDate(text: string, order: DateOrder | undefined): Readings | Skip {
  // MySQL's way of having none.
  if (!text || text.startsWith("0000-00-00")) return { dmy: undefined, mdy: undefined };
  const both = readDate(text);
  const readings = order ? { dmy: both[order], mdy: both[order] } : both;
  if ((readings.dmy ?? readings.mdy) !== undefined) return readings;
  const inOrder = order ? ` in the order ${order}` : "";
  return new Skip("invalid_date", `${quoted(text)} is no date${inOrder}. Write it as 2024-02-01 13:30:00.`);
}

type Checked<Values> = { [Key in keyof Values]: Exclude<Values[Key], Skip> };

function firstSkipOr<Values extends object>(values: Values): Checked<Values> | Skip {
  return (
    Object.values(values).find((value): value is Skip => value instanceof Skip) ?? (values as Checked<Values>)
  );
}

/** A row is taken whole or not at all, so that it can be corrected and the file run again. */
export function parseRow(cells: Cells, { chooseRole, dateOrder, sources }: RowRules): ImportedUser | Skip {
  const cell = (field: Field): string => clean(cells[field]);
  const email = parseEmail(cell("email"));
  if (email instanceof Skip) return email;
  const name = parseName(cell("name")) ?? parseName(`${cell("firstName")} ${cell("lastName")}`);
  if (name?.includes("\ufffd"))
    return new Skip(
      "malformed_row",
      `The name ${quoted(name)} has a letter that an encoding lost. Retype it.`,
    );

  const checked = firstSkipOr({
    username: parseUsername(cell("username"), email),
    hash: parseHash(cell("hash")),
    subjects: parseSubjects(cells, sources),
    date: parseDate(cell("date"), dateOrder),
    role: chooseRole(cells.roles && cell("roles")),
  });
  if (checked instanceof Skip) return checked;
  const { date, subjects, ...rest } = checked;
  return { email, name, ...rest, ...subjects, ...date };
}
