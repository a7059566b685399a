import { Secret, TOTP, URI } from "otpauth";
import { expect, it } from "vitest";
import { matchingStep, newTotpSecret, totpUri } from "./codes";

const rfcKey = (bytes: number) => Secret.fromLatin1("1234567890".repeat(7).slice(0, bytes)).base32;

it.each([
  [59, "94287082", "46119246", "90693936"],
  [1111111109, "07081804", "68084774", "25091201"],
  [1111111111, "14050471", "67062674", "99943326"],
  [1234567890, "89005924", "91819424", "93441116"],
  [2000000000, "69279037", "90698825", "38618901"],
  [20000000000, "65353130", "77737706", "47863826"],
])("agrees with RFC 6238 at second %i", (seconds, sha1, sha256, sha512) => {
  const [ms, step] = [seconds * 1000, Math.floor(seconds / 30)];
  expect([
    matchingStep(rfcKey(20), sha1, ms, { algorithm: "SHA1", digits: 8 }),
    matchingStep(rfcKey(32), sha256, ms, { algorithm: "SHA256", digits: 8 }),
    matchingStep(rfcKey(64), sha512, ms, { algorithm: "SHA512", digits: 8 }),
    matchingStep(rfcKey(20), sha1.slice(2), ms),
  ]).toEqual([step, step, step, step]);
});

it("allows one step either side, and no more", () => {
  const steps = [-60, -30, 0, 30, 60].map((skew) =>
    matchingStep(rfcKey(20), "005924", (1234567890 + skew) * 1000),
  );
  expect(steps).toEqual([undefined, 41152263, 41152263, 41152263, undefined]);
});

it.each(["", "5924", "89005924", "００５９２４", "00592é"])("takes %j for no code", (code) => {
  expect(matchingStep(rfcKey(20), code, 1234567890_000)).toBeUndefined();
});

it("hands an authenticator app a 160-bit secret under the network's name", () => {
  const secret = newTotpSecret();
  const parsed = URI.parse(totpUri(secret, "A:B & C", "ada@example.com")) as TOTP;
  expect(parsed).toMatchObject({ issuer: "A B & C", label: "ada@example.com", digits: 6, period: 30 });
  expect([parsed.secret.base32, parsed.secret.bytes.length]).toEqual([secret, 20]);
});
