import { describe, expect, it } from "vitest";
import { db } from "@/lib/platform/db/client";
import { foyerWith } from "@/test/command";
import { useHub } from "@/test/hub";
import { commandsOf } from "@/test/in-process-command";
import { uniqueEmail } from "@/test/simulated";
import { addUsersCommands } from "./users";

const hub = useHub();
const { json, text } = commandsOf(addUsersCommands);
const signIn = (login: string, password: string) =>
  hub.app().post("/api/auth/password/signin", { login, password });

describe("whose an account is", () => {
  async function contested() {
    const { user } = await hub.signedIn();
    const newcomer = { email: user.email, sub: crypto.randomUUID(), name: "New\u001b[2J" };
    await hub.simulated.pressGoogleButton(hub.browser(), newcomer);
    return { user, newcomer };
  }

  it("lists a contested address, and links its newcomer, who can then be unlinked by subject", async () => {
    const { user, newcomer } = await contested();
    expect(await text("users", "contested")).toContain(user.email);
    expect(await json("users", "show", user.email)).toMatchObject({
      isContested: true,
      emailVoucher: "google",
    });
    await json("users", "link-newcomer", user.email);
    expect((await hub.signedIn(newcomer)).user.id).toBe(user.id);
    await expect(json("users", "link-newcomer", user.email)).rejects.toMatchObject({ code: "NOT_CONTESTED" });

    await expect(json("users", "unlink", user.email, "google")).rejects.toMatchObject({
      details: { reason: expect.stringContaining(newcomer.sub) },
    });
    await json("users", "unlink", user.email, "Google", newcomer.sub);
    expect((await json("users", "show", user.email)).identities).toHaveLength(1);
  });

  it("frees an address, warns of powers given to the unverified account, and gives it another", async () => {
    const [{ user, newcomer }, email] = [await contested(), uniqueEmail()];
    expect(await text("users", "free-address", user.email)).toContain(`set-email ${user.id}`);
    expect((await hub.signedIn(newcomer)).user.id).not.toBe(user.id);
    expect(await text("users", "promote", user.id)).toMatch(/Warning: .* is unverified/);
    expect(await json("users", "set-email", user.id, email)).toMatchObject({ email, emailVerified: true });
    await db().user.update({ where: { id: user.id }, data: { isNetworkAdmin: false } });
  });
});

describe("foyer users, as a process", { timeout: 180_000 }, () => {
  it("creates an admin with a piped password, and replaces the password", async () => {
    const args = [
      "users",
      "create",
      "Root@Example.test",
      "--admin",
      "--username",
      "root",
      "--password-stdin",
      "--json",
    ];
    const created = await foyerWith(hub.environment, args, "a long way to walk\r\n").ended;
    expect(JSON.parse(created.stdout)).toMatchObject({ email: "root@example.test", isNetworkAdmin: true });
    expect(created.stdout).not.toContain("argon2");
    expect((await signIn("root", "a long way to walk")).status).toBe(200);

    expect(
      (await foyerWith(hub.environment, ["users", "set-password", "root"], " another way to go \n").ended)
        .code,
    ).toBe(0);
    expect((await signIn("root", " another way to go ")).status).toBe(200);
  });

  it("fails with a message and no stack", async () => {
    expect(await foyerWith(hub.environment, ["users", "create", "not-an-address"]).ended).toEqual({
      code: 1,
      stdout: "",
      stderr: expect.stringMatching(/^Enter one email address, such as name@example.com\..*\n$/),
    });
  });
});

describe("foyer users", () => {
  it("promotes and demotes", async () => {
    await json("users", "create", uniqueEmail(), "--admin");
    const browser = await hub.signedIn();
    const role = async () => (await browser.get("/api/session")).json.membership.role;
    await json("users", "promote", browser.user.email);
    expect(await role()).toBe("admin");
    await json("users", "demote", browser.user.id);
    expect(await role()).toBe("subscriber");
  });

  it("signs out, deactivates and reactivates", async () => {
    const browser = await hub.signedIn();
    const { email } = browser.user;
    await json("users", "sign-out", email);
    expect((await browser.get("/api/session")).status).toBe(401);
    await json("users", "deactivate", email);
    expect((await hub.simulated.pressGoogleButton(browser, { email })).error).toBe("DEACTIVATED");
    await json("users", "reactivate", email);
    expect((await hub.simulated.pressGoogleButton(browser, { email })).json.user.email).toBe(email);
  });

  it("shows a user, and turns their two-factor off", async () => {
    const { user } = await hub.signedIn();
    await db().totp.create({ data: { userId: user.id, sealedSecret: "sealed", confirmedAt: new Date() } });
    expect(await json("users", "show", user.email)).toMatchObject({
      hasTwoFactor: true,
      sessions: 1,
      identities: [{ provider: "google" }],
      memberships: [{ site: "hub", role: "subscriber" }],
    });
    await json("users", "reset-two-factor", user.email);
    expect(await text("users", "show", user.email)).toMatch(/^Two-factor +off$/m);
  });

  it("searches, a page at a time", async () => {
    const emails = ["paged1", "paged2", "paged3"].map((name) => `${name}@example.test`);
    for (const email of emails) await json("users", "create", email);
    const list = ["users", "list", "--search", "paged", "--limit", "2"];
    const first = await json(...list);
    const second = await json(...list, "--after", first.next);
    expect([...first.users, ...second.users].map(({ email }) => email).sort()).toEqual(emails);
    expect(second.next).toBeNull();
    expect(await text(...list)).toContain(`--after ${first.next}`);
    await expect(text("users", "list", "--limit", "many")).rejects.toMatchObject({
      details: { field: "limit" },
    });
  });

  it("keeps a name from sending the terminal commands", async () => {
    const { id } = await json("users", "create", uniqueEmail());
    await db().user.update({ where: { id }, data: { name: "\x1b[2Jgone" } });
    expect(await text("users", "show", id)).toContain("\ufffd[2Jgone");
  });

  it("sets, removes and shows network-wide metadata", async () => {
    const { id } = await json("users", "create", uniqueEmail());
    await json("users", "metadata", id, '{"plan": "pro", "trial": true}');
    await json("users", "metadata", id, '{"trial": null}');
    expect(await json("users", "metadata", id)).toEqual({ plan: "pro" });
    for (const bad of ["plan=pro", "[]"])
      await expect(json("users", "metadata", id, bad)).rejects.toThrow("INVALID_REQUEST");
  });

  it("deletes only with --yes", async () => {
    const { id } = await json("users", "create", uniqueEmail());
    await expect(json("users", "delete", id)).rejects.toThrow("--yes");
    expect(await json("users", "delete", id, "--yes")).toEqual({ deleted: id });
    await expect(json("users", "show", id)).rejects.toThrow("USER_NOT_FOUND");
  });
});
