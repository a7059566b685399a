import { expect, it } from "vitest";
import { addUsersCommands } from "@/cli/users";
import { COMMAND_LINE } from "@/lib/domain/access/authority";
import { db } from "@/lib/platform/db/client";
import {
  createUser,
  enableTwoFactor,
  flowsOf,
  OTHER_PASSWORD,
  queryOf,
  times,
  totpCode,
  whoIs,
} from "@/test/flows";
import { useHub } from "@/test/hub";
import { commandsOf } from "@/test/in-process-command";
import { makeSignInLink } from "./sign-in-link";
import { deactivateUser, reactivateUser, setNetworkAdmin, setUserPassword, signOutUser } from "./users";

const hub = useHub();
const { withPassword } = flowsOf(hub);
const foyer = commandsOf(addUsersCommands);

const linkFor = async (email: string): Promise<string> =>
  (await foyer.json("users", "sign-in-link", email)).url;
const use = (url: string, browser = hub.browser()) =>
  browser.submit("/forms/sign-in-link", { token: new URL(url).searchParams.get("token")! });

it("signs in once, also under a race, is announced and audited, and proves no address", async () => {
  const { id, email } = await createUser({ emailVerified: false });
  const url = await linkFor(email);
  const signedIn = await times(4, async () => {
    const browser = hub.browser();
    await use(url, browser);
    return whoIs(browser);
  });
  expect(signedIn.filter(Boolean)).toEqual([id]);
  expect((await hub.simulated.waitForMail(email, /sign-in link was made/)).text).not.toContain("token=");
  expect(
    await db().auditEvent.count({ where: { userId: id, type: "sign-in-link-made", actor: "command line" } }),
  ).toBe(1);
  expect(await db().user.findUnique({ where: { id } })).toMatchObject({ emailVerified: false });
});

it("does not skip the second factor", async () => {
  const owner = await withPassword();
  const { secret } = await enableTwoFactor(owner);
  const browser = hub.browser();
  const { attempt } = queryOf(await use(await linkFor(owner.user.email), browser));
  expect(await whoIs(browser)).toBeUndefined();
  await browser.submit("/forms/two-factor", { attempt: attempt!, code: totpCode(secret) });
  expect(await whoIs(browser)).toBe(owner.user.id);
});

it("works without mail", async () => {
  hub.configure({ SMTP_URL: "" });
  expect((await use(await linkFor((await createUser()).email))).location?.pathname).toBe("/account");
});

it.each<[string, (id: string) => Promise<unknown>]>([
  ["a newer link", linkFor],
  ["a sign-out everywhere", (id) => signOutUser(COMMAND_LINE, id)],
  ["a new password", (id) => setUserPassword(COMMAND_LINE, id, OTHER_PASSWORD)],
  ["deactivation", (id) => deactivateUser(COMMAND_LINE, id).then(() => reactivateUser(COMMAND_LINE, id))],
  ["its time", (userId) => db().mailLink.updateMany({ where: { userId }, data: { expiresAt: new Date() } })],
])("is ended by %s", async (_name, end) => {
  const { id } = await createUser();
  const url = await linkFor(id);
  await end(id);
  expect((await use(url)).error).toBe("INVALID_LINK");
});

it("is for network admins, and ends when its maker is demoted", async () => {
  const [{ id }, stranger] = [await createUser({ isNetworkAdmin: true }), await withPassword()];
  expect((await stranger.submit("/forms/admin/sign-in-link", { id })).error).toBe("FORBIDDEN");

  const { user } = await withPassword({ isNetworkAdmin: true });
  const { id: sessionId } = await db().session.findFirstOrThrow({ where: { userId: user.id } });
  const url = await makeSignInLink({ actor: user.email, person: { userId: user.id, sessionId } }, id);
  await setNetworkAdmin(COMMAND_LINE, user.id, false);
  expect((await use(url)).error).toBe("INVALID_LINK");
});

it.each([
  ["pending", "ACCOUNT_INACTIVE"],
  ["deactivated", "DEACTIVATED"],
] as const)("is not made for a %s account", async (status, code) => {
  await expect(linkFor((await createUser({ status })).id)).rejects.toMatchObject({ code });
});
