import { describe, expect, it, vi } from "vitest";
import { db, transaction, type Transaction } from "@/lib/platform/db/client";
import { lockUser } from "@/lib/domain/users/lock";
import type { Reply } from "@/test/client";
import { createUser, flowsOf, times } from "@/test/flows";
import { useHub } from "@/test/hub";
import { findReturning } from "./returning";

// The real function, watched.
vi.mock("./returning", { spy: true });

const hub = useHub();
const { fromApp, appPassword } = flowsOf(hub);

async function returningPerson() {
  const { id, email } = await createUser({ name: "Own Name" });
  const claims = { sub: crypto.randomUUID(), email };
  await fromApp("google", "signin", claims);
  return {
    id,
    claims,
    google: (more = {}) => fromApp("google", "signin", { ...claims, ...more }),
    password: () => appPassword(email),
  };
}

const sessionCount = (userId: string) => db().session.count({ where: { userId } });

type SignIn = () => Promise<Reply>;
type Change = (tx: Transaction) => Promise<unknown>;

async function committedBeforeTheWrite(signIn: SignIn, change: Change) {
  vi.mocked(findReturning).mockImplementationOnce(async (proof) => {
    const returning = await findReturning(proof);
    expect(returning).toBeDefined();
    await transaction(change);
    return returning;
  });
  return signIn();
}

/** The sign-in must wait inside a transaction, so that it writes nothing if it gives up. */
async function stillOpenAtTheWrite(signIn: SignIn, change: Change) {
  const waiting = () =>
    db().$queryRaw`SELECT query LIKE '%WITH owner AS%' AS "isTheLoneWrite" FROM pg_stat_activity
      WHERE datname = current_database() AND wait_event_type = 'Lock'`;
  const { reply } = await transaction(async (tx) => {
    await change(tx);
    const reply = signIn();
    await expect.poll(waiting).toHaveLength(1);
    expect(await waiting()).toEqual([{ isTheLoneWrite: false }]);
    return { reply };
  });
  return reply;
}

describe.each(["google", "password"] as const)("a returning person's %s sign-in", (method) => {
  it("writes the session, its event and the time", async () => {
    const person = await returningPerson();
    const before = await db().user.update({ where: { id: person.id }, data: { lastSignInAt: null } });
    const { json } = await person[method]();

    const { sessions, auditEvents, ...user } = await db().user.findUniqueOrThrow({
      where: { id: person.id },
      include: { sessions: { orderBy: { id: "desc" } }, auditEvents: { orderBy: { id: "desc" } } },
    });
    expect(json.user).toMatchObject({ id: person.id, email: before.email });
    expect(json.user).not.toHaveProperty("passwordHash");
    expect(sessions.map((session) => session.method)).toEqual([method, "google"]);
    expect(user).toEqual({ ...before, lastSignInAt: sessions[0]!.createdAt });
    expect(auditEvents[0]).toMatchObject({
      type: "signed-in",
      address: sessions[0]!.address,
      detail: { method },
    });
  });

  it("gives each of eight at once its own session", async () => {
    const person = await returningPerson();
    const replies = await times(8, () => person[method]());
    expect(replies.map(({ status }) => status)).toEqual(Array(8).fill(200));
    expect(await sessionCount(person.id)).toBe(9);
  });
});

it("keeps the identity's profile and time up to date, and the user's own name as it is", async () => {
  const person = await returningPerson();
  const where = { userId: person.id };
  await db().identity.updateMany({ where, data: { lastSignInAt: null } });

  expect((await person.google({ name: "Another Name" })).json.user.name).toBe("Own Name");
  await person.google({ name: null, given_name: null, family_name: null });
  expect(await db().identity.findFirst({ where })).toMatchObject({
    name: "Another Name",
    lastSignInAt: expect.any(Date),
  });
});

describe.each([
  ["committed between the read and the write", committedBeforeTheWrite],
  ["still open at the write", stillOpenAtTheWrite],
])("with a change that is %s", (_when, overtake) => {
  describe.each(["google", "password"] as const)("a %s sign-in", (method) => {
    it("stops at two-factor that is turned on", async () => {
      const person = await returningPerson();
      const reply = await overtake(person[method], async (tx) => {
        await lockUser(tx, { id: person.id });
        await tx.totp.create({
          data: { userId: person.id, sealedSecret: "unused", confirmedAt: new Date() },
        });
      });
      expect(reply.error).toBe("TOTP_REQUIRED");
      expect(await sessionCount(person.id)).toBe(1);
    });

    it("is refused by a deactivation", async () => {
      const person = await returningPerson();
      const reply = await overtake(person[method], (tx) =>
        tx.user.update({ where: { id: person.id }, data: { status: "deactivated" } }),
      );
      expect(reply.error).toBe("DEACTIVATED");
      expect(await sessionCount(person.id)).toBe(1);
    });

    it("goes on after a harmless change", async () => {
      const person = await returningPerson();
      const reply = await overtake(person[method], (tx) =>
        tx.user.update({ where: { id: person.id }, data: { name: "Renamed" } }),
      );
      expect(reply.json.user.name).toBe("Renamed");
      expect(await sessionCount(person.id)).toBe(2);
    });
  });

  it("a password that is replaced is refused", async () => {
    const person = await returningPerson();
    const reply = await overtake(person.password, (tx) =>
      tx.user.update({ where: { id: person.id }, data: { passwordHash: null } }),
    );
    expect(reply.error).toBe("INVALID_CREDENTIALS");
  });

  it("an identity that is removed is refused", async () => {
    const person = await returningPerson();
    const reply = await overtake(
      () => person.google({ email: null }),
      (tx) => tx.identity.deleteMany({ where: { userId: person.id } }),
    );
    expect(reply.error).toBe("EMAIL_UNVERIFIED");
    expect(await sessionCount(person.id)).toBe(1);
  });
});
