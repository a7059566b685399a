import { beforeEach, expect, it } from "vitest";
import { db } from "@/lib/platform/db/client";
import { useHub } from "@/test/hub";
import { importFile, useScratchFiles } from "@/test/import";

const ISSUER = "http://localhost:1/oidc";
const TENANT_AND_OBJECT = "9188040d-6c67-4c5b-b112-36a304b66dad:00000000-0000-0000-66f3-3332eca7ea81";

const hub = useHub({
  FOYER_OIDC_PROVIDERS: "my-corp,unfinished",
  OIDC_MY_CORP_ISSUER: `${ISSUER}/`,
  OIDC_MY_CORP_NAME: "Ada's \\ $1",
});
const save = useScratchFiles();
const run = (...lines: string[]) => importFile(save(lines.join("\n")));
const identities = () =>
  db().identity.findMany({ select: { provider: true, subject: true }, orderBy: { provider: "asc" } });

beforeEach(() => db().user.deleteMany());

it.each([
  ["google", "108123456789012345678", "google", "108123456789012345678"],
  ["Apple User ID", "001234.abc.5678", "apple", "001234.abc.5678"],
  ["GitHub subject", "1", "github", "1"],
  ["microsoft_sub", TENANT_AND_OBJECT.toUpperCase(), "microsoft", TENANT_AND_OBJECT],
  ["my_corp_sub", "7", "my-corp", `${ISSUER}#7`],
  ["my-corp_subject", "ada@example.test", "my-corp", `${ISSUER}#ada@example.test`],
  ["my_corp_sub", `${ISSUER}#7`, "my-corp", `${ISSUER}#7`],
])("stores %s %s as a sign-in presents it, once", async (header, cell, provider, subject) => {
  const file = [`email,${header}`, `a@example.test,${cell}`, "b@example.test,"];
  expect(await run(...file)).toMatchObject({ created: 2, ignoredColumns: [] });
  expect(await run(...file)).toMatchObject({ unchanged: 2 });
  expect(await identities()).toEqual([{ provider, subject }]);
});

it.each([
  ["github_sub", "octocat", "A login will not do"],
  ["github_sub", "007", "numeric"],
  ["github_sub", "1.2E+07", "rounded"],
  ["microsoft_sub", "AAAAAAAAAAAAAAAAAAAAAIkzqFVrSaSaFHy782bbtaQ", "differs for each app"],
  ["microsoft_sub", TENANT_AND_OBJECT.slice(37), "TID:OID"],
  ["my_corp_sub", "two words", '"sub"'],
  ["google_id", "12345", 'The Google subject "12345" is not the "sub" of an ID token.'],
])("refuses %s %s", async (header, cell, reason) => {
  expect((await run(`email,${header}`, `a@example.test,${cell}`)).skippedRows).toMatchObject([
    { code: "invalid_subject", reason: expect.stringContaining(reason) },
  ]);
});

it("reads no column that may hold something else, or that is not one issuer's", async () => {
  hub.configure({
    FOYER_OIDC_PROVIDERS: "a-b,ab,unfinished",
    OIDC_A_B_ISSUER: ISSUER,
    OIDC_AB_ISSUER: ISSUER,
  });
  const ignoredColumns = ["github", "github_id", "microsoft", "microsoft_id", "unfinished_sub", "ab_sub"];
  const report = await run(`email,${ignoredColumns.join()}`, "a@example.test,octocat,1234,x,y,7,8");
  expect(report).toMatchObject({ created: 1, ignoredColumns });
  expect(await identities()).toEqual([]);
});

it("names the provider whose subject is repeated, taken or not the account's", async () => {
  const header = "email,my_corp_sub,github_sub,apple_id";
  await run(header, "a@example.test,1,1,001234.abc");
  const { skippedRows } = await run(
    header,
    "a@example.test,2",
    "b@example.test,,1",
    "c@example.test,,,001234.abc",
    "d@example.test,,5",
    "e@example.test,,5",
  );
  expect(skippedRows.map(({ reason }) => reason)).toEqual([
    "The address has an account, so the row's Ada's \\ $1 subject was not taken.",
    "Its GitHub subject is linked to a@example.test.",
    "Its Google or Apple subject is linked to a@example.test.",
    "Line 5 (row 4) has the same GitHub subject.",
  ]);
});

it("finds a subject that only a later JSON object has", async () => {
  await run('{"email": "a@example.test"}', '{"email": "b@example.test", "github_sub": 583231}');
  expect(await identities()).toEqual([{ provider: "github", subject: "583231" }]);
});
