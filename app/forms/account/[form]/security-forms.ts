import { z } from "zod";
import { beginConnecting } from "@/lib/flows/account/connecting";
import { signOutDevice } from "@/lib/flows/account/devices";
import {
  beginTwoFactor,
  confirmTwoFactor,
  disableTwoFactor,
  hideCodes,
  renewRecoveryCodes,
} from "@/lib/flows/account/two-factor";
import { setPassword, unlinkProvider } from "@/lib/flows/account/ways-in";
import { findProvider } from "@/lib/domain/providers/registry";
import { FoyerError } from "@/lib/platform/http/errors";
import { hubUrl, redirectTo, requestedReturnTo } from "@/lib/domain/network/return-to";
import { accountForm } from "@/lib/flows/routes/signed-in-form";
import { backTo } from "@/lib/flows/routes/form-route";
import { leaveForProvider } from "@/lib/flows/sign-in/provider-redirect";

const nothing = z.object({});
const withId = z.object({ id: z.uuid() });
const twoFactor = { section: "two-factor", needs: "recent-sign-in" } as const;
const toTwoFactorPage = (): Response => redirectTo(hubUrl("/account/two-factor"));

export const securityForms = {
  password: accountForm(
    z.object({ password: z.string() }),
    { section: "password", needs: "recent-sign-in", done: "passwordSet" },
    (owner, { password }, browser) => setPassword(owner, password, browser),
  ),

  link: accountForm(
    z.object({ provider: z.string() }),
    { section: "providers", needs: "recent-sign-in" },
    async (_owner, form, browser) => {
      const provider = findProvider(form.provider);
      if (!provider) throw new FoyerError("INVALID_REQUEST", { field: "provider" });
      return leaveForProvider(provider, await beginConnecting(browser), browser);
    },
  ),

  unlink: accountForm(
    withId,
    { section: "providers", needs: "recent-sign-in", done: "unlinked" },
    (owner, { id }) => unlinkProvider(owner, id),
  ),

  "remove-way-in": accountForm(
    withId.extend({ return_to: z.string().optional() }),
    { section: "providers", needs: "recent-sign-in", back: backTo("/account/ways-in") },
    async (owner, form) => {
      await unlinkProvider(owner, form.id);
      return redirectTo(hubUrl("/account/ways-in", { done: "unlinked", return_to: requestedReturnTo(form) }));
    },
  ),

  "begin-two-factor": accountForm(nothing, twoFactor, (owner, _form, browser) =>
    beginTwoFactor(owner, browser).then(toTwoFactorPage),
  ),

  "confirm-two-factor": accountForm(
    z.object({ code: z.string().max(100) }),
    { ...twoFactor, back: backTo("/account/two-factor") },
    (owner, { code }, browser) => confirmTwoFactor(owner, code, browser).then(toTwoFactorPage),
  ),

  "renew-recovery-codes": accountForm(nothing, twoFactor, (owner, _form, browser) =>
    renewRecoveryCodes(owner, browser).then(toTwoFactorPage),
  ),

  "hide-recovery-codes": accountForm(
    nothing,
    { ...twoFactor, needs: "hub-cookie" },
    (_owner, _form, browser) => Promise.resolve(hideCodes(browser)),
  ),

  "disable-two-factor": accountForm(nothing, { ...twoFactor, done: "twoFactorOff" }, disableTwoFactor),

  "sign-out-device": accountForm(
    withId,
    { section: "devices", needs: "hub-cookie", done: "deviceSignedOut" },
    (owner, { id }) => signOutDevice(owner, id),
  ),
};
