import { beforeEach, describe, expect, it } from "vitest";
import { COMMAND_LINE } from "@/lib/domain/access/authority";
import { db } from "@/lib/platform/db/client";
import { useHub } from "@/test/hub";
import { uniqueEmail } from "@/test/simulated";
import {
  createUser,
  deactivateUser,
  reactivateUser,
  removeUser,
  setNetworkAdmin,
  setUserPassword,
} from "./users";

const hub = useHub();
const password = "a long way to walk";
const signIn = (login: string) => hub.app().post("/api/auth/password/signin", { login, password });
const newAdmin = () => createUser(COMMAND_LINE, { email: uniqueEmail(), isNetworkAdmin: true });
const REMOVALS = {
  demoted: (id: string) => setNetworkAdmin(COMMAND_LINE, id, false),
  deactivated: (id: string) => deactivateUser(COMMAND_LINE, id),
  deleted: (id: string) => removeUser(COMMAND_LINE, id),
};

describe("the last network admin", () => {
  beforeEach(async () => void (await db().user.updateMany({ data: { isNetworkAdmin: false } })));

  it.each(Object.entries(REMOVALS))(
    "cannot be %s, and a deactivated admin is no substitute",
    async (_name, remove) => {
      const [admin, former] = [await newAdmin(), await newAdmin()];
      await deactivateUser(COMMAND_LINE, former.id);
      await expect(remove(admin.id)).rejects.toThrow("LAST_NETWORK_ADMIN");
    },
  );

  it("remains when all admins are removed at once, in different ways", async () => {
    const removals = [...Object.values(REMOVALS), ...Object.values(REMOVALS)];
    const admins = await Promise.all(removals.map(newAdmin));
    const results = await Promise.allSettled(removals.map((remove, index) => remove(admins[index]!.id)));
    expect(results.filter(({ status }) => status === "rejected")).toMatchObject([
      { reason: { code: "LAST_NETWORK_ADMIN" } },
    ]);
    expect(await db().user.count({ where: { isNetworkAdmin: true, status: "active" } })).toBe(1);
  });
});

describe("an address that a stranger has signed up with", () => {
  async function pendingEmail() {
    const email = uniqueEmail();
    await hub.app().post("/api/auth/password/signup", { email, password, terms: true });
    return email;
  }

  it("becomes the operator's new user without the stranger's password", async () => {
    const email = await pendingEmail();
    await createUser(COMMAND_LINE, { email, isNetworkAdmin: true });
    expect((await signIn(email)).error).toBe("INVALID_CREDENTIALS");
  });

  it("is not made a way in by any admin action", async () => {
    const email = await pendingEmail();
    await expect(setNetworkAdmin(COMMAND_LINE, email, true)).rejects.toThrow("ACCOUNT_INACTIVE");
    await expect(setUserPassword(COMMAND_LINE, email, password)).rejects.toThrow("ACCOUNT_INACTIVE");
    await expect(reactivateUser(COMMAND_LINE, email)).rejects.toThrow("ACCOUNT_INACTIVE");
    await deactivateUser(COMMAND_LINE, email);
    await reactivateUser(COMMAND_LINE, email);
    expect((await signIn(email)).error).toBe("INVALID_CREDENTIALS");
  });
});
