import { beforeAll, expect, it } from "vitest";
import { db, pool } from "@/lib/platform/db/client";
import { useHub } from "@/test/hub";
import { NEWEST_SEARCHED_ANYWHERE, searchUsers } from "./user-search";

useHub();

const PERSONAS = [
  { email: "ada@example.com", username: "ada", name: "Ada Lovelace" },
  { email: "countess@example.org", username: "adaline", name: null },
  { email: "b@example.org", username: null, name: "Adam Änderung" },
  { email: "c@example.org", username: null, name: "Grace Adair" },
  { email: "d@adamant.example", username: null, name: "100% _real_" },
  { email: "granada@example.org", username: null, name: null },
];

beforeAll(async () => {
  for (const user of PERSONAS) await db().user.create({ data: { ...user, referralCode: user.email } });
});

async function allPages(text: string, limit: number) {
  const emails: string[] = [];
  for (let after: string | null | undefined; after !== null;) {
    const page = await searchUsers({ text, after, limit });
    emails.push(...page.users.map(({ email }) => email));
    after = page.next;
  }
  return emails;
}

it.each([1, 2, 50])("finds each match once, best first, in pages of %i", async (limit) => {
  expect(await allPages(" ADA ", limit)).toEqual(PERSONAS.map(({ email }) => email));
});

it("lists everyone, newest first, when nothing is typed", async () => {
  expect(await allPages("", 4)).toEqual(PERSONAS.map(({ email }) => email).reverse());
});

it.each([
  ["lovel", ["ada@example.com"]],
  ["änd", ["b@example.org"]],
  ["@example.com", ["ada@example.com"]],
  ["%", ["d@adamant.example"]],
  ["_", ["d@adamant.example"]],
  ["' OR 1=1 --", []],
])("treats %j as text", async (text, emails) => {
  expect(await allPages(text, 50)).toEqual(emails);
});

it("finds a user by id", async () => {
  const { id } = await db().user.findUniqueOrThrow({ where: { username: "ada" } });
  expect(await allPages(id, 50)).toEqual(["ada@example.com"]);
});

it("refuses a made-up cursor", async () => {
  await expect(searchUsers({ after: "junk" })).rejects.toMatchObject({ code: "INVALID_REQUEST" });
});

it("reads only the newest users for a match inside a word, unless the text begins with *", async () => {
  await pool().query(
    `INSERT INTO "User" (id, email, "referralCode")
     SELECT ('f0000000-0000-7000-8000-' || lpad(n::text, 12, '0'))::uuid, n || '@example.net', n FROM generate_series(1, $1) n`,
    [NEWEST_SEARCHED_ANYWHERE],
  );
  expect(await allPages("ranad", 50)).toEqual([]);
  expect(await allPages("*ranad", 50)).toEqual(["granada@example.org"]);
  expect(await allPages("granad", 50)).toEqual(["granada@example.org"]);
});
