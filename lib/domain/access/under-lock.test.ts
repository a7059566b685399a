// Each write waits for a lock while what allowed it is taken away.
import { describe, expect, it } from "vitest";
import { COMMAND_LINE } from "@/lib/domain/access/authority";
import { db, lockName, transaction, type Transaction } from "@/lib/platform/db/client";
import { newSiteKey, replaceKey } from "@/lib/domain/network/site-keys";
import { setSitePowers } from "@/lib/flows/admin/sites";
import type { Reply } from "@/test/client";
import { createUser, flowsOf } from "@/test/flows";
import { useHub } from "@/test/hub";
import { addSite, bearer, pageApi, settled, siteApi } from "@/test/site-api";

const hub = useHub();
const { withPassword } = flowsOf(hub);

const waitingQueries = async () =>
  (
    await db().$queryRaw<
      unknown[]
    >`SELECT pid FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'`
  ).length;

/** Sends a request while `change` is uncommitted, and commits once the request waits behind it. */
async function behind(change: (tx: Transaction) => Promise<unknown>, send: () => Promise<Reply>) {
  const { reply } = await transaction(async (tx) => {
    await change(tx);
    const reply = send();
    await expect.poll(waitingQueries).toBe(1);
    return { reply };
  });
  return reply;
}

async function siteWithLock() {
  const site = await addSite(hub);
  const { id } = await site.record();
  const locked = (change: (tx: Transaction) => Promise<unknown>) => async (tx: Transaction) => {
    await lockName(tx, `site ${id}`);
    await change(tx);
  };
  return { ...site, id, locked };
}

describe("a key that is being replaced", () => {
  it.each([
    [0, "INVALID_SITE_KEY"],
    [60_000, "FORBIDDEN"],
  ])("with a grace of %d ms does not replace the new one", async (graceMs, error) => {
    const [site, key] = [await siteWithLock(), newSiteKey()];
    const reply = await behind(
      site.locked((tx) => replaceKey(tx, site.id, key, graceMs)),
      () => site.api("POST /key", {}),
    );
    expect([reply.error, (await siteApi(hub.app(), "current", bearer(key).headers)("GET /")).status]).toEqual(
      [error, 200],
    );
  });

  it("makes nobody an admin", async () => {
    const [site, { id }] = [await siteWithLock(), await createUser()];
    const rotation = site.locked((tx) => replaceKey(tx, site.id, newSiteKey(), 0));
    expect((await behind(rotation, () => site.api(`PUT /members/${id}`, { role: "admin" }))).error).toBe(
      "INVALID_SITE_KEY",
    );
    expect(await db().membership.count({ where: { userId: id } })).toBe(0);
  });
});

it("a site admin who is being signed out writes nothing", async () => {
  const site = await siteWithLock();
  const admin = await site.member("admin");
  const signOut = site.locked((tx) => tx.session.deleteMany({ where: { userId: admin.id } }));
  expect((await behind(signOut, () => admin.api("PUT /teams/a", { name: "A" }))).error).toBe(
    "UNAUTHENTICATED",
  );
});

it("a host that is being removed writes nothing, by its page or its token", async () => {
  const site = await siteWithLock();
  const admin = await site.member("admin");
  const byPage = await pageApi(admin, "current", `https://${site.sibling}`);
  const byToken = siteApi(hub.app(), "current", bearer(await site.tokenFor(admin)).headers);
  const noHost = site.locked((tx) => tx.siteHost.delete({ where: { host: site.sibling } }));
  const noToken = site.locked((tx) => tx.sessionToken.deleteMany({ where: { siteId: site.id } }));
  expect((await behind(noHost, () => byPage("PUT /teams/a", { name: "A" }))).error).toBe("UNREGISTERED_HOST");
  expect((await behind(noToken, () => byToken("PUT /teams/a", { name: "A" }))).error).toBe("UNAUTHENTICATED");
});

it("a site that is losing its leave writes no network-wide metadata", async () => {
  const site = await siteWithLock();
  const { id } = await site.member("subscriber");
  await settled(setSitePowers(COMMAND_LINE, await site.record(), { writesNetworkMetadata: true }));
  const withdrawal = site.locked((tx) =>
    tx.site.update({ where: { id: site.id }, data: { writesNetworkMetadata: false } }),
  );
  const write = () => site.api(`PATCH /members/${id}/metadata`, { network: { plan: "pro" } });
  expect((await behind(withdrawal, write)).error).toBe("FORBIDDEN");
});

it("nobody joins a site that is becoming members-only", async () => {
  const [site, browser] = [await siteWithLock(), await hub.signedIn()];
  const closing = (tx: Transaction) =>
    tx.site.update({ where: { id: site.id }, data: { policy: "members_only" } });
  expect(
    (await behind(closing, () => browser.get(`/api/session?site=${site.slug}`))).json.membership,
  ).toBeNull();
  expect(await db().membership.count({ where: { siteId: site.id } })).toBe(0);
});

it.each(["promote", "add-host", "create-site"])(
  "a network admin who is being demoted cannot %s",
  async (form) => {
    const [admin, site, { id }] = [
      await withPassword({ isNetworkAdmin: true }),
      await addSite(hub),
      await createUser(),
    ];
    const demotion = async (tx: Transaction) => {
      await lockName(tx, "network-admins");
      await tx.user.update({ where: { id: admin.user.id }, data: { isNetworkAdmin: false } });
    };
    const fields = { id, site: site.slug, host: "late.test", name: "Late", slug: "", policy: "open" };
    expect((await behind(demotion, () => admin.submit(`/forms/admin/${form}`, fields))).error).toBe(
      "FORBIDDEN",
    );
  },
);
