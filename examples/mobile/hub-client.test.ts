import { expect, it } from "vitest";
import { enableTwoFactor, flowsOf, PASSWORD, totpCode, whoIs } from "@/test/flows";
import { useHub } from "@/test/hub";
import { uniqueEmail } from "@/test/simulated";
import { addSite } from "@/test/site-api";
import { signIn, tokenFor } from "./hub-client";

const hub = useHub({ FOYER_LINK_POLICY: "authoritative" });

it("proves an account that has two-factor, and gets a token for one site", async () => {
  const owner = await flowsOf(hub).withPassword({ email: uniqueEmail("example.org") });
  const [{ secret }, site, { id, email }] = [await enableTwoFactor(owner), await addSite(hub), owner.user];
  const app = {
    hub: `http://127.0.0.1:${hub.port}`,
    askForTerms: async () => false,
    askForCode: async () => totpCode(secret),
    askForPassword: async () => ({ login: email, password: PASSWORD }),
  };
  const tokens = await signIn(app, await hub.simulated.idToken("google", { email }));
  expect(await whoIs(hub.app(), await tokenFor(app.hub, tokens, site.sibling))).toBe(id);
  await hub.simulated.waitForMail(email, /^Google was linked/);
});
