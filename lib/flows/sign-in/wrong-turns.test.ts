// Someone with the wrong account, browser or tab is told the true reason, and keeps their way back to the site.
import { expect, it } from "vitest";
import type { Client } from "@/test/client";
import { flowsOf, queryOf, RETURN_TO, startAt } from "@/test/flows";
import { useHub } from "@/test/hub";
import { uniqueEmail } from "@/test/simulated";
import { db } from "@/lib/platform/db/client";
import { glimpseMailedAddress } from "./waiting-attempts";

const hub = useHub();
const { redirectFlow } = flowsOf(hub);
const UNSUPPORTED = { claims: { email: "jürgen@example.com" } };

const promptAt = async (provider: string, browser: Client) =>
  (await startAt(provider, browser)).searchParams.get("prompt");

it.each(["google", "microsoft", "github"])(
  "gives the true reason for jürgen@ at %s, and then has it ask which account",
  async (provider) => {
    hub.configure({ SMTP_URL: "" });
    const browser = hub.browser();
    expect(await promptAt(provider, browser)).toBeNull();
    expect((await redirectFlow(provider, browser, UNSUPPORTED)).error).toBe("EMAIL_UNSUPPORTED");
    expect(await promptAt(provider, browser)).toBe("select_account");
  },
);

it("keeps the return URL of a mailed address link in another browser and in a stale tab", async () => {
  hub.configure({});
  const [browser, email] = [hub.browser(), uniqueEmail()];
  const { attempt } = queryOf(await redirectFlow("github", browser, UNSUPPORTED));
  expect(await promptAt("github", browser)).toBe("select_account");
  await browser.submit("/forms/mail-address", { attempt: attempt!, email });
  const token = (await hub.simulated.waitForMail(email, /^Confirm your email/)).link.searchParams.get(
    "token",
  )!;
  expect(await glimpseMailedAddress(db(), token)).toEqual({ returnTo: RETURN_TO });
  expect(await glimpseMailedAddress(db(), attempt!)).toBeUndefined();

  const confirm = () => browser.submit("/forms/confirm-address", { token, return_to: RETURN_TO });
  expect((await confirm()).headers.location).toBe(RETURN_TO);
  expect(queryOf(await confirm())).toEqual({ error: "invalid_state", return_to: RETURN_TO });
});
