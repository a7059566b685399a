import pg from "pg";
import { describe, expect, it } from "vitest";
import { db } from "@/lib/platform/db/client";
import { BATCH_ROWS } from "@/lib/operations/import/staging";
import { foyerWith } from "@/test/command";
import { useHub } from "@/test/hub";
import { useScratchFiles } from "@/test/import";
import { addSite } from "@/test/site-api";
import { progressBar } from "./import-progress";

const hub = useHub();
const save = useScratchFiles();

describe("foyer import", { timeout: 300_000 }, () => {
  it("finishes after being killed half-way", async () => {
    const emails = Array.from({ length: BATCH_ROWS + 10 }, (_, index) => `user${index}@example.test`);
    const file = save(["email,role", ...emails.map((email) => `${email},customer`), "nonsense"].join("\n"));
    const args = [
      "import",
      file,
      "--site",
      (await addSite(hub)).slug,
      "--role",
      "customer=author",
      "--verified",
      "--json",
    ];

    // An uncommitted row with the last address holds the second batch up.
    const blocker = new pg.Client(hub.environment.DATABASE_URL);
    await blocker.connect();
    await blocker.query("BEGIN");
    await blocker.query(
      `INSERT INTO "User" (id, email, "referralCode") VALUES (gen_random_uuid(), $1, 'X')`,
      [emails.at(-1)],
    );
    const { child, ended } = foyerWith(hub.environment, args);
    try {
      await expect.poll(() => db().user.count(), { timeout: 140_000, interval: 250 }).toBe(BATCH_ROWS);
    } finally {
      child.kill("SIGKILL");
      await ended;
      await blocker.end();
    }

    const { code, stdout, stderr } = await foyerWith(hub.environment, args).ended;
    expect([code, stderr]).toEqual([0, ""]);
    expect(JSON.parse(stdout)).toMatchObject({
      created: 10,
      unchanged: BATCH_ROWS,
      skippedRows: [{ line: emails.length + 2, code: "invalid_email" }],
    });
    expect(await db().membership.count({ where: { role: "author", user: { emailVerified: true } } })).toBe(
      emails.length,
    );
  });

  it("names each skipped row, and fails when that is all of them", async () => {
    const file = save("email,google_id\nann@example.test,1.08E+20\n");
    const { code, stdout } = await foyerWith(hub.environment, ["import", file, "--dry-run"]).ended;
    expect(stdout).toMatch(/^Skipped line 2 \(row 1, ann@example.test\): .*spreadsheet/);
    expect(stdout).toContain("dry run");
    expect(code).toBe(1);
  });
});

it.each([
  [true, ["\r\x1b[Kreading   [###############               ] 50%", "\r\x1b[K"]],
  [false, []],
])("draws the progress bar on a terminal only (%s)", (isTTY, expected) => {
  const written: string[] = [];
  const bar = progressBar({ isTTY, write: (text) => written.push(text) });
  bar.show("reading", 0.5);
  bar.show("reading", 0.501);
  bar.clear();
  expect(written).toEqual(expected);
});
