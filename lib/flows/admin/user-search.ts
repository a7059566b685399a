import { z } from "zod";
import { pool } from "@/lib/platform/db/client";
import type { User } from "@/lib/platform/db/generated/client";
import { parseInput, parseJson } from "@/lib/platform/http/input";
import { typedAscii, typedText } from "@/lib/platform/http/typed";
import { typedEmail } from "@/lib/domain/users/email";

export type FoundUser = Pick<
  User,
  | "id"
  | "email"
  | "emailVerified"
  | "username"
  | "name"
  | "status"
  | "isNetworkAdmin"
  | "createdAt"
  | "lastSignInAt"
>;

export interface UserSearch {
  text?: string;
  /** The `next` of the previous page. */
  after?: string;
  limit?: number;
}

const COLUMNS = `id, email, "emailVerified", username, name, status, "isNetworkAdmin", "createdAt", "lastSignInAt"`;

// Each has an index, so its cost depends on the page's size and not on the number of users.
const PREFIX_KEYS = [
  `lower(email) COLLATE "C"`,
  `lower(username) COLLATE "C"`,
  `lower(name) COLLATE "C"`,
  `lower(split_part(name, ' ', -1)) COLLATE "C"`,
  `split_part(email, '@', 2) COLLATE "C"`,
];

/** No index serves a match in the middle of a word, so without a leading `*` only this many are read for one. */
export const NEWEST_SEARCHED_ANYWHERE = 2000;

const TERM = `lower($1::text) COLLATE "C"`;
const CONTAINS = `strpos(lower(concat_ws(' ', email, username, name)), lower($1::text)) > 0`;
const FIRST_ID = "00000000-0000-0000-0000-000000000000";
const LAST_ID = "ffffffff-ffff-ffff-ffff-ffffffffffff";

const startsWithTerm = (key: string): string => `${key} >= ${TERM} AND ${key} < (${TERM} || chr(1114111))`;
const noneOf = (keys: string[]): string =>
  keys.map((key) => `AND (${startsWithTerm(key)}) IS NOT TRUE`).join(" ");

/** One stretch of the results. $1 is the text, $2 and $3 the key and id to go on after, $4 the limit. */
interface Stretch {
  sql: string;
  startId: string;
}

function byPrefix(key: string, index: number): Stretch {
  return {
    sql: `SELECT ${COLUMNS}, ${key} AS key FROM "User"
          WHERE ${startsWithTerm(key)} AND (${key}, id) > (greatest($2::text COLLATE "C", ${TERM}), $3::uuid)
            ${noneOf(PREFIX_KEYS.slice(0, index))}
          ORDER BY ${key}, id LIMIT $4`,
    startId: FIRST_ID,
  };
}

function newestFirst(condition: string, source = `"User"`): Stretch {
  return {
    sql: `SELECT ${COLUMNS}, $2::text AS key FROM ${source} WHERE ${condition} AND id < $3 ORDER BY id DESC LIMIT $4`,
    startId: LAST_ID,
  };
}

function plan(text: string): { term: string; stretches: Stretch[] } {
  if (z.uuid().safeParse(text).success) return { term: text, stretches: [newestFirst("id = $1::uuid")] };
  if (text === "" || text.startsWith("*")) return { term: text.slice(1), stretches: [newestFirst(CONTAINS)] };
  const newest = `(SELECT ${COLUMNS} FROM "User" ORDER BY id DESC LIMIT ${NEWEST_SEARCHED_ANYWHERE}) newest`;
  return {
    term: text.replace(/^@(?=.)/, ""),
    stretches: [...PREFIX_KEYS.map(byPrefix), newestFirst(`${CONTAINS} ${noneOf(PREFIX_KEYS)}`, newest)],
  };
}

/** An address or an id is ASCII. A name is searched for as it was typed. */
function typedSearch(text: string): string {
  const ascii = typedAscii(text);
  if (ascii.startsWith("*")) return typedText(text);
  return (
    typedEmail(text) ?? (ascii.includes("@") || z.uuid().safeParse(ascii).success ? ascii : typedText(text))
  );
}

const cursorSchema = z.tuple([z.int().min(0), z.string(), z.uuid()]);

/** Matches on the address come first, then on username, name, last name and domain. Nobody appears twice. */
export async function searchUsers({
  text = "",
  after,
  limit = 50,
}: UserSearch): Promise<{ users: FoundUser[]; next: string | null }> {
  const { term, stretches } = plan(typedSearch(text.slice(0, 400)));
  const cursor = after
    ? parseInput(cursorSchema, parseJson(Buffer.from(after, "base64url").toString()))
    : undefined;

  const found: { user: FoundUser; position: z.infer<typeof cursorSchema> }[] = [];
  for (const [index, { sql, startId }] of stretches.entries()) {
    if (found.length > limit) break;
    if (cursor && index < cursor[0]) continue;
    const [, afterKey, afterId] = cursor?.[0] === index ? cursor : [index, "", startId];
    const { rows } = await pool().query<FoundUser & { key: string }>(sql, [
      term,
      afterKey,
      afterId,
      limit + 1 - found.length,
    ]);
    found.push(
      ...rows.map(({ key, ...user }) => ({ user, position: cursorSchema.parse([index, key, user.id]) })),
    );
  }

  const last = found.length > limit ? found[limit - 1] : undefined;
  return {
    users: found.slice(0, limit).map(({ user }) => user),
    next: last ? Buffer.from(JSON.stringify(last.position)).toString("base64url") : null,
  };
}
