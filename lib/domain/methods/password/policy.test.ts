import { beforeEach, expect, it } from "vitest";
import { configure } from "@/test/settings";
import { hashPassword, verifyPassword } from "./hashing";
import { checkNewPassword } from "./policy";

const check = (password: string) =>
  checkNewPassword(password, { email: "ada@example.com", username: "ada.lovelace" });

beforeEach(() => void configure());

it.each([
  ["", "PASSWORD_TOO_SHORT"],
  ["Xk7!pQ2#z", "PASSWORD_TOO_SHORT"],
  ["🦊🐙🦉🐝🦀", "PASSWORD_TOO_SHORT"],
  [`${"ü".repeat(512)}x`, "PASSWORD_TOO_LONG"],
  ["1234567890", "PASSWORD_TOO_COMMON"],
  ["QwertyUiop", "PASSWORD_TOO_COMMON"],
  ["Password2026!", "PASSWORD_TOO_COMMON"],
  ["passwordpassword", "PASSWORD_TOO_COMMON"],
  [" ".repeat(12), "PASSWORD_TOO_COMMON"],
  ["Ada@example.com", "PASSWORD_TOO_COMMON"],
  ["ada.lovelace", "PASSWORD_TOO_COMMON"],
])("refuses a password that is short, overlong or easy to guess (%#)", async (password, code) => {
  await expect(check(password)).rejects.toMatchObject({ code, details: { field: "password" } });
});

it.each([
  "only lower case words",
  "840173659204",
  "пароль из трёх слов",
  "これは十文字以上の合言葉です",
  "كلمة سر طويلة جدا",
])("asks for no kinds of character: %s", async (password) => {
  await check(password);
  expect(await verifyPassword(await hashPassword(password), password)).toBe(true);
});

it("takes its minimum length from the setting", async () => {
  configure({ FOYER_PASSWORD_MIN_LENGTH: "30" });
  await expect(check("only lower case words")).rejects.toMatchObject({ code: "PASSWORD_TOO_SHORT" });
});

it("hashes with Argon2id at OWASP's parameters and a new salt", async () => {
  const [first, second] = [await hashPassword("same"), await hashPassword("same")];
  expect(first).toMatch(/^\$argon2id\$v=19\$m=19456,t=2,p=1\$/);
  expect(second).not.toBe(first);
});

it("counts every character and space, but not how a letter is encoded", async () => {
  const password = ` caf\u00e9 ${"x".repeat(1000)}`;
  const hash = await hashPassword(password);
  const tries = [password.normalize("NFD"), password.trim(), password.slice(0, -1), password.toUpperCase()];
  expect(await Promise.all(tries.map((each) => verifyPassword(hash, each)))).toEqual([
    true,
    false,
    false,
    false,
  ]);
});
