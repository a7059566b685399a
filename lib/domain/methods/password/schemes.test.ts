import { hash as argon2 } from "@node-rs/argon2";
import { hash as bcrypt } from "@node-rs/bcrypt";
import { describe, expect, it } from "vitest";
import { hashPassword, isCurrentHash, rehashPassword, verifyPassword } from "./hashing";
import { schemeOf } from "./schemes";

const PHPASS = "$P$BabcdefghqIOvcyij6QbvQFiR/4oAb.";
const WORDPRESS = "$wp$2y$10$1S/YATdv9RLb0mBXiz1tH.rMwl8oxlCBEs6X1CnqVA7S5iS.g37OG";
// From the tests of Argon2's reference implementation.
const ARGON2I = "$argon2i$v=19$m=256,t=2,p=1$c29tZXNhbHQ$iekCn0Y3spW+sCcFanM2xBT63UP2sghkUoHLIUpWRS8";

describe("an imported hash", () => {
  it.each([
    ["phpass's own vector", "test12345", "$P$9IQRaTwmfeRo7ud9Fh4E2PdI0S3r.L0"],
    ["phpBB's prefix", "test12345", "$H$9IQRaTwmfeRo7ud9Fh4E2PdI0S3r.L0"],
    ["WordPress's phpass", "test12345", PHPASS],
    ["WordPress's bcrypt", "test12345", WORDPRESS],
    ["one beyond ASCII", "pässwörd 密码", "$wp$2y$10$douooGihfbYu2iSVGTQ3Ruo0hXjkpEXSxQP4jAqSzDwP9mOyvCD4u"],
    [
      "one beyond 72 bytes",
      "a".repeat(100),
      "$wp$2y$10$72UmsOgZvc3z9Mlz7X4zD.LAxsYDq5.a28A5OUCoE1UGQgUhUxrLO",
    ],
    ["one that WordPress slashed", "it's", "$wp$2y$10$xkyHPaRo9VsSsFFYG8nwieGAqiNp00jS2sxKW4glIICDZWvNfVkwa"],
    ["bcrypt made by libxcrypt", "U*U", "$2a$05$CCCCCCCCCCCCCCCCCCCCC.E5YPO9kmyuRGyh0XouQYb4YMJKvyOeW"],
    ["PHP's bcrypt prefix", "U*U", "$2y$05$CCCCCCCCCCCCCCCCCCCCC.E5YPO9kmyuRGyh0XouQYb4YMJKvyOeW"],
    ["Argon2i", "password", ARGON2I],
    ["Argon2 with its parameters in another order", "password", ARGON2I.replace("t=2,p=1", "p=1,t=2")],
  ])("takes its password and no other: %s", async (_name, password, stored) => {
    expect(await verifyPassword(stored, password)).toBe(true);
    for (const wrong of [`${password.slice(0, -1)}6`, stored, ""])
      expect(await verifyPassword(stored, wrong)).toBe(false);
  });

  it("trims as PHP does, where Foyer's own hashes do not", async () => {
    for (const stored of [PHPASS, WORDPRESS]) {
      expect(await verifyPassword(stored, " test12345\t\n")).toBe(true);
      expect(await verifyPassword(stored, "test12345\u00a0")).toBe(false);
    }
    expect(await verifyPassword(await hashPassword("test12345"), "test12345 ")).toBe(false);
  });

  it("takes a password that was never normalised, also with Foyer's own Argon2 parameters", async () => {
    const password = "ﬁve² cafe\u0301";
    const sameParameters = await argon2(password, { memoryCost: 19_456, timeCost: 2 });
    expect(isCurrentHash(sameParameters)).toBe(true);
    for (const stored of [
      sameParameters,
      await argon2(password, { memoryCost: 64 }),
      await bcrypt(password, 4),
    ])
      expect(await verifyPassword(stored, password)).toBe(true);
  });

  it.each([
    PHPASS.replace("$B", "$S"),
    WORDPRESS.replace("$10$", "$31$"),
    WORDPRESS.slice(3).replace("$10$", "$15$"),
    ARGON2I.replace("m=256", "m=4000000000"),
    ARGON2I.replace("t=2", "t=4000000000"),
    ARGON2I.replace("p=1", "p=17"),
  ])("is never worked through at an enormous cost: %s", async (stored) => {
    expect(schemeOf(stored)?.isAffordable).toBe(false);
    expect(await verifyPassword(stored, "test12345")).toBe(false);
  });

  it.each([
    "*",
    "test12345",
    PHPASS.slice(0, -1),
    WORDPRESS.replace("$10$", "$+4$"),
    ARGON2I.replace("t=2", "m=8"),
    ARGON2I.replace("c29tZXNhbHQ", "c29tZXNhbHR"),
  ])("matches nothing when it is malformed: %s", async (stored) => {
    expect(schemeOf(stored)).toBeUndefined();
    expect(await verifyPassword(stored, "test12345")).toBe(false);
  });

  it("lets the event loop turn while phpass works", async () => {
    let turns = 0;
    let next = setImmediate(function turn() {
      turns++;
      next = setImmediate(turn);
    });
    await verifyPassword(PHPASS, "test12345");
    clearImmediate(next);
    expect(turns).toBeGreaterThanOrEqual(8192 / 256);
  });

  it("goes on taking both forms after an upgrade with a stray space", async () => {
    const upgraded = await rehashPassword(PHPASS, "test12345 ");
    expect(upgraded).toMatch(/^\$argon2id\$/);
    for (const typed of ["test12345", "test12345 "]) expect(await verifyPassword(upgraded, typed)).toBe(true);
    expect(await rehashPassword(upgraded, "test12345 ")).toBe(upgraded);
  });

  it("keeps a space that is part of the password", async () => {
    const upgraded = await rehashPassword(await bcrypt("space ", 4), "space ");
    expect([await verifyPassword(upgraded, "space "), await verifyPassword(upgraded, "space")]).toEqual([
      true,
      false,
    ]);
  });
});
