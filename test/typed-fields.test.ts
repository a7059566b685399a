import { expect, it } from "vitest";
import { searchUsers } from "@/lib/flows/admin/user-search";
import { db } from "@/lib/platform/db/client";
import { createUser, enableTwoFactor, flowsOf, PASSWORD, totpCode } from "./flows";
import { useHub } from "./hub";

const hub = useHub();
const flows = flowsOf(hub);

const fullWidth = (text: string) =>
  text.replace(/[!-~]/g, (character) => String.fromCharCode(character.charCodeAt(0) + 0xfee0));
const pasted = (text: string) => `\u202a${text.replaceAll("-", "–")}\u202c\u00a0`;

it("signs in with an address or a username as it was typed", async () => {
  const { id, email } = await createUser({ username: "ada-1" });
  for (const login of [`Ada <${email}>`, fullWidth(email), pasted("Ada-1"), "Ada-١. "])
    expect((await flows.appPassword(login)).json.user.id).toBe(id);
});

it("prefers the username that matches as it stands, and takes no look-alike", async () => {
  for (const username of ["kim-2", "kim-2.", "kim–2"]) {
    const { id } = await createUser({ username });
    expect((await flows.appPassword(username)).json.user.id).toBe(id);
  }
  expect((await flows.appPassword("k\u0456m-2")).error).toBe("INVALID_CREDENTIALS");
});

it("signs up with a pasted address and username, and credits a pasted referral code", async () => {
  const referrer = await createUser();
  const body = { email: "mailto:new-1@example.org", username: pasted("New-1"), password: PASSWORD };
  await hub.app().post("/api/auth/password/signup", { ...body, terms: true });
  expect(await db().user.count({ where: { email: "new-1@example.org", username: "new-1" } })).toBe(1);

  const referralCode = pasted(`${referrer.referralCode.toLowerCase()}).`);
  const { user } = (await flows.fromApp("google", "signup", {}, { referralCode })).json;
  expect(await db().user.findUnique({ where: { id: user.id } })).toMatchObject({ referredById: referrer.id });
});

it("takes codes and a confirmation as they were typed", async () => {
  const browser = await flows.withPassword();
  const { email } = browser.user;
  const { secret, recoveryCodes } = await enableTwoFactor(browser);
  for (const code of [fullWidth(totpCode(secret)), pasted(recoveryCodes[0]!.toLowerCase())]) {
    const { challenge } = (await flows.appPassword(email)).json.error;
    expect((await hub.app().post("/api/auth/totp", { challenge, code })).status).toBe(200);
  }
  await browser.submit("/forms/account/delete", { confirm: pasted(email) });
  expect(await db().user.count({ where: { email } })).toBe(0);
});

it("takes the console's hosts, slugs, roles and users as they were typed", async () => {
  const admin = await flows.withPassword({ isNetworkAdmin: true });
  const member = await createUser({ username: "member-1" });
  const send = async (name: string, form: Record<string, string>) =>
    expect((await admin.submit(`/forms/admin/${name}`, { site: "my-shop", ...form })).error).toBeUndefined();

  const host = `${pasted("https://My-Shop.example.test/")}，${fullWidth("b.example.test")}.`;
  await send("create-site", { name: "Shop", host, slug: "My–shop. ", policy: "open" });
  const hosts = await db().siteHost.findMany({
    where: { site: { slug: "my-shop" } },
    orderBy: { host: "asc" },
  });
  expect(hosts.map((row) => row.host)).toEqual(["b.example.test", "my-shop.example.test"]);
  await send("define-role", {
    role: pasted("Night-shift"),
    capabilities: `Read、${fullWidth("edit_posts")}`,
  });
  await send("set-member", { user: "Member–1. ", role: "night-shift" });
  await send("create-team", { name: "Team", slug: fullWidth("Team") });
  await send("set-team-member", { team: "team", user: `<${member.email}>`, role: "night-shift" });
  await send("delete-site", { confirm: "My-shop " });
  expect((await searchUsers({ text: pasted(member.email) })).users).toMatchObject([{ id: member.id }]);
  await send("delete-user", { id: member.id, confirm: `mailto:${member.email}` });
});
