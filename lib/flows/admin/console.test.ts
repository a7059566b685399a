import { parse } from "csv-parse/sync";
import { describe, expect, it } from "vitest";
import { COMMAND_LINE, fullAuthority } from "@/lib/domain/access/authority";
import { setMember } from "@/lib/domain/access/members";
import { recordEvent } from "@/lib/domain/audit/events";
import { auditFilter, searchEvents } from "@/lib/domain/audit/search";
import { db } from "@/lib/platform/db/client";
import { notices } from "@/lib/platform/db/notices";
import { currentSites } from "@/lib/domain/network/directory";
import { useHub } from "@/test/hub";
import { uniqueEmail } from "@/test/simulated";
import { createSite } from "./sites";
import { loadStatistics } from "./statistics";
import { setNetworkAdmin } from "./users";

const hub = useHub();

async function networkAdmin() {
  const browser = await hub.signedIn();
  await setNetworkAdmin(COMMAND_LINE, browser.user.id, true);
  await notices().settle();
  return browser;
}

async function siteWithAdmin(slug: string) {
  await createSite(COMMAND_LINE, { name: slug, hosts: [`${slug}.example.test`] });
  await notices().settle();
  const admin = await hub.signedIn();
  await setMember(fullAuthority((await currentSites()).require(slug), COMMAND_LINE), admin.user.id, "admin");
  await notices().settle();
  return admin;
}

const NETWORK_FORMS = [
  ...["deactivate", "reactivate", "sign-out-user", "reset-two-factor", "promote", "demote", "delete-user"],
  ...["dismiss-conflict", "move-address", "retry-mail", "discard-mail"],
  ...["create-site", "add-host", "remove-host", "delete-site"],
];
const SITE_FORMS = [
  ...[
    "update-site",
    "rotate-key",
    "set-member",
    "change-member",
    "remove-member",
    "define-role",
    "delete-role",
  ],
  ...[
    "create-team",
    "rename-team",
    "delete-team",
    "set-team-member",
    "change-team-member",
    "remove-team-member",
  ],
];

const everyField = (site: string, { id, email }: { id: string; email: string }) => ({
  ...{ id, confirm: email, user: email, site, name: "Name", slug: "slug", host: "new.example.org" },
  ...{ policy: "open", graceHours: "0", role: "editor", capabilities: "read", team: "team" },
});

describe("who may use the console's forms", () => {
  it("keeps a site's admin out of the network's forms and of other sites", async () => {
    const [admin] = [await siteWithAdmin("own"), await siteWithAdmin("other")];
    const events = await db().auditEvent.count();
    for (const [forms, site] of [
      [NETWORK_FORMS, "own"],
      [SITE_FORMS, "other"],
      [SITE_FORMS, "hub"],
    ] as const) {
      for (const form of forms) {
        expect([
          form,
          (await admin.submit(`/forms/admin/${form}`, everyField(site, admin.user))).error,
        ]).toEqual([form, "FORBIDDEN"]);
      }
    }
    expect(await db().auditEvent.count()).toBe(events);
    expect(
      (await admin.submit("/forms/admin/create-team", everyField("own", admin.user))).error,
    ).toBeUndefined();
  });

  it("takes neither an admin's network cookie alone nor a sibling's Origin", async () => {
    const [admin, victim] = [await networkAdmin(), await hub.signedIn()];
    const fields = everyField("hub", victim.user);
    const cookie = `__Secure-foyer-session=${admin.cookies.get("__Secure-foyer-session")}`;
    for (const form of [...NETWORK_FORMS, ...SITE_FORMS]) {
      const path = `/forms/admin/${form}`;
      expect((await admin.submit(path, fields, { headers: { cookie } })).location?.pathname).toBe("/login");
      expect(
        (await admin.submit(path, fields, { headers: { origin: "https://shop.example.test" } })).status,
      ).toBe(403);
    }
    expect((await admin.get("/admin/audit/export.csv", { headers: { cookie } })).status).toBe(401);
    expect((await victim.get("/api/session")).status).toBe(200);
  });

  it("asks for a fresh sign-in before a deletion", async () => {
    const [admin, victim] = [await networkAdmin(), await hub.signedIn()];
    await db().session.updateMany({
      where: { userId: admin.user.id },
      data: { createdAt: new Date(Date.now() - 3_600_000) },
    });
    await notices().settle();
    const reply = await admin.submit("/forms/admin/delete-user", everyField("hub", victim.user));
    expect(reply.location?.searchParams.get("reauth")).toBe("1");
    expect(await db().user.count({ where: { id: victim.user.id } })).toBe(1);
  });
});

describe("users", () => {
  it("refuses a deactivated user's next check, and does not revive the session with the account", async () => {
    const [admin, person] = [await networkAdmin(), await hub.signedIn()];
    expect((await person.get("/api/session")).status).toBe(200);
    await admin.submit("/forms/admin/deactivate", { id: person.user.id });
    expect((await person.get("/api/session")).status).toBe(401);
    await admin.submit("/forms/admin/reactivate", { id: person.user.id });
    expect((await person.get("/api/session")).status).toBe(401);
    expect((await hub.signedIn({ email: person.user.email })).user.id).toBe(person.user.id);
  });

  it("keeps what admins did to a deleted user, and nothing of the user's own", async () => {
    const [admin, { user }] = [await networkAdmin(), await hub.signedIn()];
    await admin.submit("/forms/admin/deactivate", { id: user.id });
    expect(
      (await admin.submit("/forms/admin/delete-user", { id: user.id, confirm: "x@example.com" })).error,
    ).toBe("CONFIRMATION_MISMATCH");
    await admin.submit("/forms/admin/delete-user", { id: user.id, confirm: user.email });
    const left = await db().auditEvent.findMany({
      where: { detail: { path: ["userId"], equals: user.id } },
      orderBy: { id: "asc" },
    });
    expect(left.map(({ type, actor }) => [type, actor])).toEqual([
      ["deactivated", admin.user.email],
      ["account-deleted", admin.user.email],
    ]);
    expect(JSON.stringify(await db().auditEvent.findMany())).not.toContain(user.email);
  });
});

describe("email conflicts", () => {
  async function conflict() {
    const [holder, sub] = [await hub.signedIn(), uniqueEmail()];
    const mover = await hub.signedIn({ sub, email: uniqueEmail() });
    await hub.signedIn({ sub, email: holder.user.email });
    const { identityId: id } = await db().emailConflict.findFirstOrThrow({
      where: { holderId: holder.user.id },
    });
    return { holder, mover, id, admin: await networkAdmin() };
  }

  it("can leave both accounts as they are", async () => {
    const { holder, mover, id, admin } = await conflict();
    await admin.submit("/forms/admin/dismiss-conflict", { id });
    expect(await db().emailConflict.count({ where: { identityId: id } })).toBe(0);
    for (const person of [holder, mover])
      expect((await person.get("/api/session")).json.user.email).toBe(person.user.email);
  });

  it("moves the address only when it is typed", async () => {
    const { holder, mover, id, admin } = await conflict();
    expect((await admin.submit("/forms/admin/move-address", { id, confirm: mover.user.email })).error).toBe(
      "CONFIRMATION_MISMATCH",
    );
    await admin.submit("/forms/admin/move-address", { id, confirm: holder.user.email });
    expect((await mover.get("/api/session")).json.user.email).toBe(holder.user.email);
    expect((await holder.get("/api/session")).status).toBe(401);
  });
});

it("sends a mail that was given up when an admin retries it", async () => {
  const admin = await networkAdmin();
  const email = uniqueEmail();
  hub.configure({ SMTP_URL: "smtp://127.0.0.1:1" });
  await hub.signedIn({ email });
  await expect.poll(() => db().mail.count({ where: { recipient: email, lastError: { not: null } } })).toBe(1);
  await db().mail.updateMany({ where: { recipient: email }, data: { nextTryAt: null } });
  hub.configure({});
  await admin.submit("/forms/admin/retry-mail");
  expect((await hub.simulated.waitForMail(email, /^Welcome/)).subject).toBe("Welcome to Foyer Demo");
});

describe("the audit log", () => {
  it("pages through events of the same millisecond without losing or repeating one", async () => {
    const at = new Date("2026-01-02T12:00:00Z");
    await db().auditEvent.createMany({ data: Array.from({ length: 5 }, () => ({ at, type: "paged" })) });
    const filter = auditFilter.parse({ type: "paged", from: "2026-01-02", to: "2026-01-02", user: "" });
    const ids: string[] = [];
    for (
      let page = await searchEvents(filter, undefined, 2);
      ;
      page = await searchEvents({ ...filter, after: page.next }, undefined, 2)
    ) {
      ids.push(...page.events.map(({ id }) => id));
      if (!page.next) break;
    }
    expect([ids.length, new Set(ids).size]).toEqual([5, 5]);
    expect((await searchEvents({ ...filter, to: "2026-01-01" }, undefined, 2)).events).toEqual([]);
  });

  it("exports no cell that a spreadsheet would run, whichever delimiter it expects", async () => {
    const admin = await networkAdmin();
    const actors = ["=1+1", "+1", "-1", "@SUM(A1)", "\t=1", "\r=1", "＝1"];
    for (const actor of actors)
      await recordEvent(db(), { type: "site-changed", actor, detail: { name: 'x";=2+2;"' } });
    const { text } = await admin.get("/admin/audit/export.csv?type=site-changed");
    const rows: { actor: string; detail: string }[] = parse(text, { bom: true, columns: true });
    expect(rows.map(({ actor }) => actor).sort()).toEqual(actors.map((actor) => `'${actor}`).sort());
    expect(JSON.parse(rows[0]!.detail)).toEqual({ name: 'x";=2+2;"' });
    expect(text).not.toContain(";");
  });

  it("exports more than one batch", async () => {
    await db().auditEvent.createMany({ data: Array.from({ length: 2500 }, () => ({ type: "many" })) });
    expect(
      parse((await (await networkAdmin()).get("/admin/audit/export.csv?type=many")).text, { bom: true }),
    ).toHaveLength(2501);
  });

  it("gives a site's admin that site's events alone, and others none", async () => {
    const admin = await siteWithAdmin("logged");
    const rows: { type: string }[] = parse((await admin.get("/admin/audit/export.csv")).text, {
      bom: true,
      columns: true,
    });
    expect(rows.map(({ type }) => type)).toEqual(["member-set", "site-created"]);
    expect((await (await hub.signedIn()).get("/admin/audit/export.csv")).status).toBe(403);
  });
});

describe("counts", () => {
  const totals = async () => {
    const { days, failures } = await loadStatistics();
    const signIns = days.reduce((sum, { byMethod }) => sum + (byMethod.google ?? 0), 0);
    return [signIns, failures.find(({ code }) => code === "INVALID_CREDENTIALS")?.count ?? 0] as const;
  };

  it("adds sign-ins by method and failures by cause to the overview", async () => {
    const [signIns, failures] = await totals();
    await hub.signedIn();
    await hub.app().post("/api/auth/password/signin", { login: "nobody", password: "wrong" });
    await expect.poll(totals).toEqual([signIns + 1, failures + 1]);
  });

  it("serves metrics only to the token", async () => {
    expect((await hub.app().get("/metrics")).status).toBe(404);
    const token = "a-long-enough-metrics-token";
    hub.configure({ FOYER_METRICS_TOKEN: token });
    await (await hub.signedIn()).get("/api/session");
    expect((await hub.app().get("/metrics", { headers: { authorization: "Bearer wrong" } })).status).toBe(
      401,
    );
    const { text } = await hub.app().get("/metrics", { headers: { authorization: `Bearer ${token}` } });
    expect(text).toMatch(/^foyer_checks_total\{status="200"\} [1-9]/m);
    expect(text).toMatch(/^foyer_sign_ins_total\{method="google"\} [1-9]/m);
  });
});
