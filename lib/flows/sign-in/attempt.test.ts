import { expect, it } from "vitest";
import { loadConfig } from "@/lib/platform/config/config";
import { withChoices } from "./attempt";

it("keeps an earlier role unless a later form changes or clears it", () => {
  loadConfig({
    FOYER_ORIGIN: "https://id.example.test",
    FOYER_SECRET: "s".repeat(32),
    FOYER_SIGNUP_ROLES: "buyer,seller",
  });
  const attempt = {
    terms: false,
    remember: true,
    locale: "en" as const,
    replacesSessionIds: [],
    role: "buyer",
  };
  const roles = [{}, { role: "seller" }, { role: "" }].map((choices) => withChoices(attempt, choices).role);
  expect(roles).toEqual(["buyer", "seller", undefined]);
});
