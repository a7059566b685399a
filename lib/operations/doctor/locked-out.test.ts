// What becomes of an identity when the settings drop its provider or its tenant.
import { expect, it } from "vitest";
import { linkedProviderNames } from "@/lib/domain/users/identities";
import { loadAccountOverview } from "@/lib/flows/account/overview";
import { db } from "@/lib/platform/db/client";
import { createUser } from "@/test/flows";
import { useHub } from "@/test/hub";
import { defaultTenant, otherTenant } from "@/test/simulated";
import { checkAdmins } from "./admins";
import { checkLockedOut } from "./locked-out";

const hub = useHub();
const NO_GITHUB = { GITHUB_CLIENT_ID: "", GITHUB_CLIENT_SECRET: "" };

const at = (provider: string, subject: string = crypto.randomUUID()) => ({ provider, subject });
const userOf = (create: ReturnType<typeof at>[], more = {}) =>
  createUser({ passwordHash: null, identities: { create }, ...more });

it("has the doctor count those who have no other way in, and notice an admin among them", async () => {
  await userOf([at("github"), at("github")], { isNetworkAdmin: true });
  await userOf([at("github"), at("google")]);
  await userOf([at("github")], { status: "deactivated" });
  await createUser({ identities: { create: at("github") } });
  hub.configure({ SMTP_URL: "" });
  expect([await checkLockedOut(), await checkAdmins()]).toMatchObject([[], [{ level: "ok" }]]);

  hub.configure({ SMTP_URL: "", ...NO_GITHUB });
  expect([await checkLockedOut(), await checkAdmins()]).toMatchObject([
    [{ check: "github", level: "warning", cause: expect.stringContaining("leaves 1 user with") }],
    [{ level: "warning" }],
  ]);
});

it("neither promises it in mail nor counts it as a way in", async () => {
  const user = await userOf([
    at("github"),
    at("microsoft", `${otherTenant.id}:${crypto.randomUUID()}`),
    at("google"),
  ]);
  hub.configure({});
  expect(await linkedProviderNames(db(), user)).toBe("GitHub, Google, or Microsoft");

  hub.configure({ MICROSOFT_TENANT: defaultTenant.id, ...NO_GITHUB });
  expect(await linkedProviderNames(db(), user)).toBe("Google");
  const { providers } = await loadAccountOverview(user.id);
  expect(providers.toSorted((a, b) => a.provider.localeCompare(b.provider))).toMatchObject([
    { provider: "github", isOffered: false, canUnlink: true },
    { provider: "google", isOffered: true, canUnlink: false },
    { provider: "microsoft", isOffered: false, canUnlink: true },
  ]);
});
