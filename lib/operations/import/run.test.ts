import { readdirSync } from "node:fs";
import { beforeEach, describe, expect, it } from "vitest";
import { COMMAND_LINE } from "@/lib/domain/access/authority";
import { freeAddress } from "@/lib/flows/admin/ownership";
import { removeUser } from "@/lib/flows/admin/users";
import { db } from "@/lib/platform/db/client";
import { flowsOf, PASSWORD, submitPassword, tokenOf } from "@/test/flows";
import { useHub } from "@/test/hub";
import { fixture, importFile, useScratchFiles } from "@/test/import";
import { uniqueEmail } from "@/test/simulated";
import { addSite, settled } from "@/test/site-api";
import { BATCH_ROWS } from "./staging";

const hub = useHub();
const { forgot, appPassword } = flowsOf(hub);
const save = useScratchFiles();
const csv = (...lines: string[]) => save(lines.join("\n"));
const PHPASS = "$P$BabcdefghqIOvcyij6QbvQFiR/4oAb.";
const SUBJECT = "108123456789012345678";

const users = () =>
  db().user.findMany({
    orderBy: { email: "desc" },
    include: { identities: true, memberships: { orderBy: { siteId: "asc" } } },
  });
const everything = async () => [await users(), await db().auditEvent.findMany()];
const newSite = async () => (await addSite(hub, "members-only")).record();

beforeEach(async () => {
  await db().user.deleteMany();
  await db().auditEvent.deleteMany();
});

describe("the same three users", () => {
  it.each(readdirSync(fixture("")).filter((name) => !name.startsWith(".")))(
    "come out of %s",
    async (name) => {
      expect(await importFile(fixture(name), { site: await newSite() })).toMatchObject({
        rows: 3,
        created: 3,
        skippedRows: [],
      });
      const found = await users();
      expect(
        found.map((user) => [
          user.email,
          user.username,
          user.name,
          user.createdAt.toISOString(),
          user.passwordHash?.slice(0, 7),
        ]),
      ).toEqual([
        ["zoe@example.test", "zoe", "Zoë O’Neil", "2016-06-23T04:37:00.000Z", "$P$Babc"],
        ["dash@example.test", "-dash", "=Müller", "2024-12-31T00:00:00.000Z", undefined],
        ["bob@example.test", "bob smith", 'Bob \\"B\\", Jr.', "2020-02-01T13:05:00.000Z", "$wp$2y$"],
      ]);
      expect(found.map(({ memberships }) => memberships.map(({ role }) => role).join())).toEqual([
        "subscriber,admin",
        "subscriber,subscriber",
        "subscriber,editor",
      ]);
    },
  );
});

describe("a run", () => {
  it("makes active, unverified members of the hub, with no mail and one event", async () => {
    const report = await importFile(fixture("wordpress.json"));
    expect(report).toMatchObject({ ignoredColumns: ["ID"], notes: [expect.stringContaining("--site")] });
    const plain = {
      status: "active",
      emailVerified: false,
      isNetworkAdmin: false,
      memberships: [{ role: "subscriber" }],
    };
    expect(await users()).toMatchObject([plain, plain, plain]);
    expect([await db().mail.count(), await hub.simulated.mail("zoe@example.test")]).toEqual([0, []]);
    expect(await db().auditEvent.findMany()).toMatchObject([
      { type: "users-imported", actor: "command line", detail: { file: "wordpress.json", created: 3 } },
    ]);
  });

  it("changes nothing the second time", async () => {
    const site = await newSite();
    const file = csv(
      "email,username,role,google_id",
      `a@example.test,ann,editor,${SUBJECT}`,
      "b@example.test,ann,author,",
    );
    await importFile(file, { site });
    const before = await everything();
    expect(await importFile(file, { site, isVerified: true })).toMatchObject({
      created: 0,
      joined: 0,
      unchanged: 1,
      skipped: 1,
    });
    expect(await everything()).toEqual(before);
  });

  it("reports in a dry run just what it then does, also for duplicates in different batches", async () => {
    const rows = Array.from({ length: BATCH_ROWS + 5 }, (_, index) => `user${index}@example.test`);
    const file = csv("email", ...rows, "USER0@example.test", "nonsense");
    const foreseen = await importFile(file, { isDryRun: true });
    expect(await everything()).toEqual([[], []]);
    expect(await importFile(file)).toEqual({ ...foreseen, dryRun: false });
    expect(foreseen).toMatchObject({
      created: rows.length,
      skippedRows: [{ code: "duplicate" }, { code: "invalid_email" }],
    });
    expect(await db().auditEvent.findMany()).toMatchObject([{ detail: { created: rows.length } }]);
  });

  it("creates each user once when it is started twice at once", async () => {
    const reports = await Promise.all([0, 1].map(() => importFile(fixture("wordpress.csv"))));
    expect(reports.map(({ created }) => created).sort()).toEqual([0, 3]);
  });

  it("stops before writing at a date that could be either, until it is told the order", async () => {
    const file = csv("email,date", "a@example.test,2020-01-01", "b@example.test,01/02/2024");
    await expect(importFile(file)).rejects.toMatchObject({
      details: { reason: expect.stringMatching(/Line 3 .*"01\/02\/2024".*--date-order/) },
    });
    expect(await db().user.count()).toBe(0);
    await importFile(file, { dateOrder: "mdy" });
    expect((await users())[0]?.createdAt).toEqual(new Date("2024-01-02"));
  });

  it("says when it has assumed Windows-1252", async () => {
    const { notes } = await importFile(fixture("windows-1252-semicolons.csv"), { isDryRun: true });
    expect(notes[0]).toMatch(/Windows-1252. Line 3 has "Zoë"/);
  });

  it("joins first and last name, and makes no name or username of an address", async () => {
    await importFile(
      csv(
        "email,login,name,first name,last name",
        "b@example.test,B@example.test,b@example.test,,",
        "a@example.test,,,Ann,O'Nul\0",
      ),
    );
    expect(await users()).toMatchObject([{ username: null, name: null }, { name: "Ann O'Nul" }]);
  });
});

describe("a skipped row", () => {
  it("is named with its line and reason, and never with its password", async () => {
    const cases = [
      [`a@example.test,ann,,,,${SUBJECT}`],
      [",nobody", "invalid_email"],
      ["b@example.test c@example.test", "invalid_email"],
      [`${PHPASS},slipped`, "invalid_email"],
      ["d@example.test,аdmin", "invalid_username"],
      ["e@example.test,,hunter2", "unknown_hash"],
      [`f@example.test,,${PHPASS.replace("$B", "$S")}`, "costly_hash"],
      ["g@example.test,,,31.02.2020", "invalid_date"],
      ["h@example.test,,,,wizard", "unknown_role"],
      ["i@example.test,,,,,1.08E+20", "invalid_subject"],
      ["j@example.test,,,,,108123456789012000000", "invalid_subject"],
      ["A@example.test", "duplicate"],
      ["k@example.test,ANN", "duplicate"],
      [`l@example.test,,,,,${SUBJECT}`, "duplicate"],
    ];
    const file = csv("email,username,password,date,role,google_id", ...cases.map(([line]) => line!));
    const { created, skipped, skippedRows } = await importFile(file, { site: await newSite() });
    expect(skippedRows.map(({ line, code }) => [line, code])).toEqual(
      cases.slice(1).map(([, code], index) => [index + 3, code]),
    );
    expect([created, skipped]).toEqual([1, cases.length - 1]);
    expect(skippedRows[8]?.reason).toMatch(/"1.08E\+20".*spreadsheet/);
    expect(skippedRows.at(-1)?.reason).toBe("Line 2 (row 1) has the same Google subject.");
    expect(JSON.stringify(skippedRows)).not.toMatch(/hunter2|abcdefgh/);
  });

  it("takes nothing from an existing user, and adds no way into their account", async () => {
    const { user } = await hub.signedIn({ sub: SUBJECT });
    await db().user.update({ where: { id: user.id }, data: { username: "taken" } });
    const before = await everything();
    const file = csv(
      "email,username,hash,google_id,apple_id",
      `${user.email},,${PHPASS},,001234.abc.5678`,
      "a@example.test,taken",
      `b@example.test,,,${SUBJECT}`,
    );
    expect((await importFile(file)).skippedRows).toMatchObject([
      { code: "account_exists", reason: expect.stringContaining("password hash, Apple subject") },
      { code: "username_taken" },
      { code: "subject_taken" },
    ]);
    expect(await everything()).toEqual(before);
  });
});

describe("roles", () => {
  it("are renamed, chosen from several, and withheld from someone who has none", async () => {
    const site = await addSite(hub, "members-only");
    await site.api("PUT /roles/shop_manager", { capabilities: ["read", "refund"] });
    const file = csv(
      "email,roles",
      "d@example.test,Shop Manager",
      "c@example.test,customer",
      'b@example.test,"bbp_participant, author"',
      "a@example.test,",
    );
    await importFile(file, { site: await site.record(), roleRenames: ["customer=subscriber"] });
    expect((await users()).map(({ memberships }) => memberships[1]?.role)).toEqual([
      "shop_manager",
      "subscriber",
      "author",
      undefined,
    ]);
  });

  it("reach existing users site by site, and replace none", async () => {
    const [first, second] = [await newSite(), await newSite()];
    await importFile(csv("email", "a@example.test"), { site: first });
    const file = csv("email,role", "a@example.test,editor");
    expect(await importFile(file, { site: second })).toMatchObject({ joined: 1, skipped: 0 });
    expect(await importFile(file, { site: first })).toMatchObject({ joined: 0, skipped: 1 });
    expect((await users())[0]?.memberships.map(({ role }) => role)).toEqual([
      "subscriber",
      "subscriber",
      "editor",
    ]);
  });
});

describe("a second file's role", () => {
  const OTHER_HASH = "$2a$05$CCCCCCCCCCCCCCCCCCCCC.E5YPO9kmyuRGyh0XouQYb4YMJKvyOeW";
  const file = (email: string, hash = "", subject = "") =>
    csv("email,hash,google_id,role", `${email},${hash},${subject},editor`);
  const roleOn = async ({ id: siteId }: { id: string }) =>
    (await db().membership.findFirst({ where: { siteId } }))?.role;

  it("reaches someone who has signed in since the first, or changed their password", async () => {
    const [email, second, third] = [uniqueEmail(), await newSite(), await newSite()];
    await importFile(file(email, OTHER_HASH));
    const browser = hub.browser();
    await submitPassword(browser, email, "U*U");
    expect(await importFile(file(email, OTHER_HASH), { site: second })).toMatchObject({
      joined: 1,
      skipped: 0,
      roleOnlyRows: [],
    });
    await browser.submit("/forms/account/password", { password: PASSWORD });
    await importFile(file(email, OTHER_HASH), { site: third });
    expect([await roleOn(second), await roleOn(third)]).toEqual(["editor", "editor"]);
  });

  it("reaches an unverified account that has the row's subject, and a verified one whatever the row's hash", async () => {
    const [email, site, { user }] = [uniqueEmail(), await newSite(), await hub.signedIn()];
    await importFile(file(email, "", SUBJECT));
    expect(await importFile(file(email, "", SUBJECT), { site })).toMatchObject({ joined: 1 });
    expect(await importFile(file(user.email, PHPASS), { site })).toMatchObject({
      joined: 1,
      skipped: 0,
      roleOnlyRows: [{ code: "role_only", reason: expect.stringContaining("password hash") }],
    });
  });

  it.each([
    ["another hash", PHPASS, ""],
    ["no hash", "", ""],
    ["the same subject and another hash", PHPASS, SUBJECT],
  ])("waits when the row has %s, and goes to whoever proves the address", async (_name, hash, subject) => {
    const [email, site] = [uniqueEmail(), await newSite()];
    await importFile(file(email, OTHER_HASH, SUBJECT));
    const report = await importFile(file(email, hash, subject), { site, isVerified: true });
    expect(report).toMatchObject({
      joined: 0,
      waiting: 1,
      skipped: 0,
      roleOnlyRows: [{ line: 2, code: "role_waits" }],
    });
    const before = await everything();
    expect([await importFile(file(email, hash, subject), { site }), await everything()]).toEqual([
      report,
      before,
    ]);
    await submitPassword(hub.browser(), email, "U*U");
    expect(await roleOn(site)).toBeUndefined();

    await hub.browser().submit("/forms/reset-password", { token: await forgot(email), password: PASSWORD });
    expect([await roleOn(site), (await appPassword(email, "U*U")).status]).toEqual(["editor", 401]);
  });

  it("stays with the address when the account's holder moves to one of their own", async () => {
    const [email, own, site, squatter] = [uniqueEmail(), uniqueEmail(), await newSite(), hub.browser()];
    await importFile(file(email, OTHER_HASH));
    await importFile(file(email, PHPASS), { site });
    await submitPassword(squatter, email, "U*U");
    await squatter.submit("/forms/account/email", { email: own });
    await squatter.submit("/forms/account/confirm-email", {
      token: tokenOf(await hub.simulated.waitForMail(own, /^Confirm/)),
    });
    expect(await roleOn(site)).toBeUndefined();
    const { user } = await hub.signedIn({ email });
    expect(await db().membership.findMany({ where: { siteId: site.id } })).toMatchObject([
      { userId: user.id, role: "editor" },
    ]);
  });

  it("no longer waits once an admin has decided", async () => {
    const [email, site] = [uniqueEmail(), await addSite(hub, "members-only")];
    await importFile(file(email, OTHER_HASH));
    await importFile(file(email, PHPASS), { site: await site.record() });
    await site.api(`PUT /members/${email}`, { role: "author" });
    await site.api(`DELETE /members/${email}`);
    await hub.browser().submit("/forms/reset-password", { token: await forgot(email), password: PASSWORD });
    expect(await roleOn(await site.record())).toBeUndefined();
  });

  it("replaces the role that came with visiting an open site", async () => {
    const [site, browser] = [await addSite(hub), await hub.signedIn()];
    await site.membershipOf(browser);
    expect(await settled(importFile(file(browser.user.email), { site: await site.record() }))).toMatchObject({
      joined: 1,
    });
    expect((await site.membershipOf(browser)).role).toBe("editor");
  });

  it("is given when the imported subject shows that it has the mailbox", async () => {
    const [email, site] = [uniqueEmail(), await newSite()];
    await importFile(file(email, "", SUBJECT));
    await importFile(file(email), { site });
    expect([(await hub.signedIn({ email, sub: SUBJECT })).user.emailVerified, await roleOn(site)]).toEqual([
      true,
      "editor",
    ]);
  });

  it.each([removeUser, freeAddress])("does not go to the address's next holder (%#)", async (giveUp) => {
    const [email, site] = [uniqueEmail(), await newSite()];
    await importFile(file(email, OTHER_HASH));
    await importFile(file(email), { site });
    await giveUp(COMMAND_LINE, email);
    await hub.signedIn({ email });
    expect(await roleOn(site)).toBeUndefined();
  });

  it("waits for the mailbox's own word under the authoritative policy", async () => {
    hub.configure({ FOYER_LINK_POLICY: "authoritative" });
    const [site, { user }] = [await newSite(), await hub.signedIn({ email: uniqueEmail("example.org") })];
    expect(await importFile(file(user.email), { site })).toMatchObject({ waiting: 1 });
    await hub
      .browser()
      .submit("/forms/reset-password", { token: await forgot(user.email), password: PASSWORD });
    expect(await roleOn(site)).toBe("editor");
  });

  it("waits while the address is contested", async () => {
    const [site, { user }] = [await newSite(), await hub.signedIn()];
    await hub.simulated.pressGoogleButton(hub.browser(), { email: user.email, sub: SUBJECT });
    expect(await importFile(file(user.email), { site })).toMatchObject({ joined: 0, waiting: 1 });
  });
});

describe("an imported user", () => {
  const signIn = (login: string, password: string) =>
    hub.app().post("/api/auth/password/signin", { login, password });

  it("signs in with their old password, which is then upgraded", async () => {
    await importFile(fixture("wordpress.json"));
    for (const login of ["zoe@example.test", "Bob Smith"]) {
      expect((await signIn(login, "test12346")).error).toBe("INVALID_CREDENTIALS");
      const { user } = (await signIn(login, "test12345")).json;
      expect((await db().user.findUniqueOrThrow({ where: { id: user.id } })).passwordHash).toMatch(
        /^\$argon2id\$/,
      );
      expect((await signIn(login, "test12345")).status).toBe(200);
    }
  });

  it("takes address and username from sign-ups that nobody has confirmed", async () => {
    await hub.app().post("/api/auth/password/signup", {
      email: "zoe@example.test",
      password: "a long way to walk",
      terms: true,
    });
    await hub.app().post("/api/auth/password/signup", {
      email: uniqueEmail(),
      username: "zoe",
      password: PASSWORD,
      terms: true,
    });
    expect((await importFile(fixture("wordpress.json"))).created).toBe(3);
    expect((await signIn("zoe@example.test", "a long way to walk")).status).toBe(401);
  });

  it("is known by their subject, and keeps their address whatever the provider's is", async () => {
    await importFile(csv("email,google_id", `a@example.test,${SUBJECT}`));
    expect((await hub.signedIn({ sub: SUBJECT, email: "other@gmail.com" })).user.email).toBe(
      "a@example.test",
    );
  });

  it("is linked by address only if addresses count as verified", async () => {
    await importFile(csv("email", "unsure@gmail.com"));
    await importFile(csv("email", "sure@gmail.com"), { isVerified: true });
    const press = (email: string) => hub.simulated.pressGoogleButton(hub.browser(), { email });
    expect((await press("unsure@gmail.com")).json).toEqual({
      redirect_url: expect.stringContaining("link="),
    });
    expect((await press("sure@gmail.com")).json.user.email).toBe("sure@gmail.com");
    expect(await db().user.count()).toBe(2);
  });
});
