import type { Provider } from "@/lib/domain/providers/provider";
import { providers } from "@/lib/domain/providers/registry";
import { quoted, unreadable, type Skip } from "./problems";
import { subjectSources, type SubjectField } from "./subjects";

// In lower case, and without anything but letters and digits. Where a file has several, the earliest here counts.
const HEADERS = {
  email: "useremail email emailaddress mail emailadresse primaryemail",
  username: "userlogin username login benutzername",
  name: "displayname fullname name anzeigename",
  firstName: "firstname givenname vorname",
  lastName: "lastname familyname surname nachname",
  date: "userregistered registered registeredat registrationdate createdat created datecreated datejoined joined signupdate date registriert",
  roles: "roles role userroles userrole rollen rolle",
  hash: "userpass passwordhash hashedpassword encryptedpassword passworddigest hash password passwort",
};

export type Field = keyof typeof HEADERS | SubjectField;
export type Cells = Partial<Record<Field, string>>;

/** One user as the file has them. */
export interface FileRow {
  line: number;
  cells: Cells;
  skip?: Skip;
}

interface Meaning {
  field: Field;
  rank: number;
}

const simplified = (header: string): string =>
  header
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, "");

function knownHeaders(): Map<string, Meaning | undefined> {
  const known = new Map<string, Meaning | undefined>();
  const fields = [
    ...Object.entries(HEADERS).map(([field, names]) => ({
      field: field as Field,
      headers: names.split(" "),
    })),
    ...subjectSources(),
  ];
  for (const { field, headers } of fields) {
    // Issuers called a-b and ab share their headers, which then belong to neither.
    for (const [rank, name] of headers.map(simplified).entries())
      known.set(name, known.has(name) ? undefined : { field, rank });
  }
  return known;
}

const knownByRegistry = new WeakMap<Provider[], ReturnType<typeof knownHeaders>>();

function meaningOf(header: string): Meaning | undefined {
  const registry = providers();
  if (!knownByRegistry.has(registry)) knownByRegistry.set(registry, knownHeaders());
  return knownByRegistry.get(registry)?.get(simplified(header));
}

/** How much a line looks like the header: 0 without an email column. */
export function headerScore(headers: string[]): number {
  const fields = new Set(headers.flatMap((header) => meaningOf(header)?.field ?? []));
  return fields.has("email") ? fields.size : 0;
}

export class Columns {
  private readonly chosen = new Map<Field, { index: number; rank: number }>();

  constructor(
    readonly headers: string[],
    line: number,
  ) {
    for (const [index, header] of headers.entries()) {
      const meaning = meaningOf(header);
      const rival = meaning && this.chosen.get(meaning.field);
      if (meaning && rival?.rank === meaning.rank)
        throw unreadable(`Line ${line} has the column ${quoted(header)} twice. Remove or rename one.`);
      if (meaning && (!rival || meaning.rank < rival.rank))
        this.chosen.set(meaning.field, { index, rank: meaning.rank });
    }
  }

  get ignored(): string[] {
    const used = [...this.chosen.values()].map(({ index }) => index);
    return this.headers.filter((header, index) => header.trim() && !used.includes(index));
  }

  get fields(): Field[] {
    return [...this.chosen.keys()];
  }

  cells<Value>(values: Value[], asText: (value: Value | undefined) => string): Cells {
    const cells: Cells = {};
    for (const [field, { index }] of this.chosen) cells[field] = asText(values[index]);
    return cells;
  }
}
