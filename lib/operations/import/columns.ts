import { quoted, unreadable, type Skip } from "./problems";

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
  google: "googlesubject googlesub googleid googleuserid google",
  apple: "applesubject applesub appleid appleuserid apple",
};

export type Field = keyof typeof HEADERS;
export type Cells = Partial<Record<Field, string>>;

/** One user as the file has them. */
export interface FileRow {
  line: number;
  cells: Cells;
  skip?: Skip;
}

const KNOWN = new Map(
  Object.entries(HEADERS).flatMap(([field, names]) =>
    names.split(" ").map((name, rank) => [name, { field: field as Field, rank }] as const),
  ),
);

const meaningOf = (header: string): ReturnType<typeof KNOWN.get> =>
  KNOWN.get(
    header
      .normalize("NFKC")
      .toLowerCase()
      .replace(/[^\p{L}\p{N}]/gu, ""),
  );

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
