import { describe, expect, it } from "vitest";
import { addSitesCommands } from "@/cli/sites";
import { addUsersCommands } from "@/cli/users";
import { COMMAND_LINE } from "@/lib/domain/access/authority";
import { db } from "@/lib/platform/db/client";
import { createUser, flowsOf, OTHER_PASSWORD, times, tokenOf } from "@/test/flows";
import { useHub } from "@/test/hub";
import { commandsOf } from "@/test/in-process-command";
import { uniqueEmail } from "@/test/simulated";
import { addSite, pageApi } from "@/test/site-api";
import { removeUser, setNetworkAdmin } from "./users";

const hub = useHub({ FOYER_ADDRESS_LIMIT_FACTOR: "10" });
const { fromApp, withPassword, forgot } = flowsOf(hub);
const foyer = commandsOf((program) => [addUsersCommands, addSitesCommands].forEach((add) => add(program)));

const INVITED = { FOYER_SIGNUP: "invited" };
const roleOf = async (slug: string, email: string) =>
  (await db().membership.findFirst({ where: { site: { slug }, user: { email } } }))?.role;
const signUp = async (email: string) => (await fromApp("google", "signup", { email })).error;

describe("an invitation", () => {
  it("mails a link, and gives its role to whoever proves the address without it", async () => {
    const [site, email] = [await addSite(hub, "members-only"), uniqueEmail()];
    const { url } = await foyer.json(
      "users",
      "invite",
      email.toUpperCase(),
      "--site",
      site.slug,
      "--role",
      "editor",
    );
    expect((await hub.simulated.waitForMail(email, /^You are invited to site-/)).link.href).toBe(url);
    expect(new URL(url).searchParams.get("return_to")).toBe(`https://${site.mapped}/`);

    expect(await site.membershipOf(await hub.signedIn({ email }))).toMatchObject({ role: "editor" });
    expect((await site.api("GET /invitations")).json).toEqual({ invitations: [], next: null });
  });

  it("gives the role at once to a proved holder, and never changes a role that was chosen", async () => {
    const [site, { email }] = [await addSite(hub), await createUser()];
    expect((await site.api("POST /invitations", { email, role: "editor" })).json.state).toBe("taken");
    await hub.simulated.waitForMail(email, /^You now have access/);
    expect((await site.api("POST /invitations", { email })).error).toBe("ALREADY_MEMBER");
    expect(await roleOf(site.slug, email)).toBe("editor");
    await expect(foyer.json("users", "invite", email)).rejects.toMatchObject({ code: "EMAIL_TAKEN" });
  });

  it("waits for the proof of an unverified address, and not with a contested account", async () => {
    const site = await addSite(hub, "members-only");
    const [unverified, contested] = [await createUser({ emailVerified: false }), await createUser()];
    await db().addressContest.create({ data: { userId: contested.id, provider: "google", subject: "new" } });
    for (const { email } of [unverified, contested]) {
      expect((await site.api("POST /invitations", { email, role: "editor" })).json.state).toBe("open");
      expect(await roleOf(site.slug, email)).toBeUndefined();
    }
    await hub
      .browser()
      .submit("/forms/reset-password", { token: await forgot(unverified.email), password: OTHER_PASSWORD });
    expect(await roleOf(site.slug, unverified.email)).toBe("editor");
  });

  it("admits nobody once it has expired or is withdrawn, and again when it is resent", async () => {
    hub.configure(INVITED);
    const [expired, withdrawn] = [uniqueEmail(), uniqueEmail()];
    const { url } = await foyer.json("users", "invite", expired);
    await foyer.json("users", "invite", withdrawn);
    await db().invitation.updateMany({ where: { email: expired }, data: { expiresAt: new Date() } });
    await foyer.json("users", "withdraw-invitation", withdrawn);
    expect([await signUp(expired), await signUp(withdrawn)]).toEqual(["SIGNUP_CLOSED", "SIGNUP_CLOSED"]);
    expect(await foyer.text("users", "invitations")).toMatch(new RegExp(`${expired}.* expired`));

    expect(await foyer.json("users", "resend-invitation", expired, "--language", "de")).toMatchObject({
      url,
      state: "open",
    });
    await hub.simulated.waitForMail(expired, /eingeladen/);
    expect(await signUp(expired)).toBeUndefined();
  });

  it("waits past a deactivated leaver for the address's next holder", async () => {
    hub.configure(INVITED);
    const [site, { email }] = [await addSite(hub), await createUser({ status: "deactivated" })];
    expect((await foyer.json("users", "invite", email, "--site", site.slug, "--role", "editor")).state).toBe(
      "open",
    );
    await removeUser(COMMAND_LINE, email);
    expect([await signUp(email), await roleOf(site.slug, email)]).toEqual([undefined, "editor"]);
  });

  it("is taken by confirming the address, by someone who was imported after it was made", async () => {
    const [site, email] = [await addSite(hub), uniqueEmail()];
    await site.api("POST /invitations", { email, role: "editor" });
    const owner = await withPassword({ email });
    await owner.submit("/forms/account/email", { email });
    await owner.submit("/forms/account/confirm-email", {
      token: tokenOf(await hub.simulated.waitForMail(email, /^Confirm/)),
    });
    expect(await roleOf(site.slug, email)).toBe("editor");
  });

  it("lapses with the key that made it", async () => {
    const [site, email] = [await addSite(hub, "members-only"), uniqueEmail()];
    await site.api("POST /invitations", { email, role: "admin" });
    await foyer.json("sites", "rotate-key", site.slug);
    expect([await signUp(email), await roleOf(site.slug, email)]).toEqual([undefined, undefined]);
  });

  it("goes with its role, and leaves no address behind a deleted account", async () => {
    const [site, email, other] = [await addSite(hub), uniqueEmail(), uniqueEmail()];
    await site.api("PUT /roles/guest", { capabilities: ["read"] });
    await site.api("POST /invitations", { email: other, role: "guest" });
    await site.api("DELETE /roles/guest");
    expect(await db().invitation.count({ where: { email: other } })).toBe(0);

    await site.api("POST /invitations", { email });
    await signUp(email);
    await removeUser(COMMAND_LINE, email);
    expect(JSON.stringify(await db().auditEvent.findMany())).not.toContain(email);
  });
});

describe("a site", () => {
  it("gets round the policy only while the operator allows it", async () => {
    const [site, early, late] = [await addSite(hub), uniqueEmail(), uniqueEmail()];
    await site.api("POST /invitations", { email: early });
    hub.configure(INVITED);
    expect((await site.api("POST /invitations", { email: late })).error).toBe("SIGNUP_CLOSED");
    expect(await signUp(early)).toBe("SIGNUP_CLOSED");

    await foyer.json("sites", "update", site.slug, "--admit-invitees");
    expect((await site.api("POST /invitations", { email: late })).status).toBe(200);
    expect(await signUp(early)).toBeUndefined();
    await foyer.json("sites", "update", site.slug, "--no-admit-invitees");
    expect(await signUp(late)).toBe("SIGNUP_CLOSED");
  });

  it("cannot borrow a visiting network admin's word, which counts in the console until they are demoted", async () => {
    const [site, email] = [await addSite(hub), uniqueEmail()];
    const [admin] = await times(2, () => withPassword({ isNetworkAdmin: true }));
    hub.configure(INVITED);
    const fromPage = await pageApi(admin!, site.slug, `https://${site.sibling}`);
    expect((await fromPage("POST /invitations", { email })).error).toBe("SIGNUP_CLOSED");

    const other = uniqueEmail();
    for (const each of [email, other])
      await admin!.submit("/forms/admin/invite", { site: site.slug, email: each });
    expect(await signUp(email)).toBeUndefined();
    await setNetworkAdmin(COMMAND_LINE, admin!.user.id, false);
    expect(await signUp(other)).toBe("SIGNUP_CLOSED");
  });

  it("lets nobody invite to more than they hold, or keep a role by inviting themselves", async () => {
    const [site, email] = [await addSite(hub, "members-only"), uniqueEmail()];
    const [doorman, reader, admin] = [
      await site.member("doorman", ["read", "manage_members"]),
      await site.member("editor"),
      await site.member("admin"),
    ];
    expect((await reader.api("POST /invitations", { email })).error).toBe("FORBIDDEN");
    expect((await reader.api("GET /invitations")).error).toBe("FORBIDDEN");
    expect((await doorman.api("POST /invitations", { email, role: "admin" })).error).toBe(
      "EXCEEDS_OWN_CAPABILITIES",
    );

    const { id } = (await admin.api("POST /invitations", { email, role: "admin" })).json;
    expect((await doorman.api(`DELETE /invitations/${id}`)).error).toBe("EXCEEDS_OWN_CAPABILITIES");
    await site.api(`DELETE /members/${admin.id}`);
    expect((await site.api("GET /invitations")).json.invitations).toMatchObject([{ state: "lapsed" }]);
    await signUp(email);
    expect(await roleOf(site.slug, email)).toBeUndefined();
  });

  it("reaches no other site's invitations, and cannot fill a mailbox", async () => {
    const [site, other, email] = [await addSite(hub), await addSite(hub), uniqueEmail()];
    const { id } = (await site.api("POST /invitations", { email })).json;
    expect((await other.api("GET /invitations")).json.invitations).toEqual([]);
    expect((await other.api(`DELETE /invitations/${id}`)).error).toBe("INVITATION_NOT_FOUND");
    const resent = await times(6, async () => (await site.api(`POST /invitations/${id}/resend`, {})).status);
    expect(resent.sort()).toEqual([200, 200, 200, 200, 429, 429]);
  });

  it("can send 1,000 in a day", async () => {
    const site = await addSite(hub);
    await site.api("POST /invitations", { email: uniqueEmail() });
    await db().rateLimit.updateMany({
      where: { key: { startsWith: "invitationsBySite" } },
      data: { points: 999 },
    });
    expect((await site.api("POST /invitations", { email: uniqueEmail() })).status).toBe(200);
    expect((await site.api("POST /invitations", { email: uniqueEmail() })).error).toBe("RATE_LIMITED");
  });
});
