import { z } from "zod";
import { COMMAND_LINE, fullAuthority, type Authority } from "@/lib/domain/access/authority";
import { pageQuery } from "@/lib/domain/access/members";
import { canSendMail } from "@/lib/domain/mail/outbox";
import { HUB_SITE_ID, sites } from "@/lib/domain/network/directory";
import * as invitations from "@/lib/flows/admin/invitations";
import { makeSignInLink, SIGN_IN_LINK_HOURS } from "@/lib/flows/admin/sign-in-link";
import { FoyerError } from "@/lib/platform/http/errors";
import { localeSchema, type Locale } from "@/lib/platform/i18n/locale";
import { parseOptions } from "./arguments";
import type { Outcome } from "./hub-command";
import { table } from "./output";

interface Options {
  site?: string;
  role?: string;
}

const over = ({ site = HUB_SITE_ID }: Options): Authority =>
  fullAuthority(sites().require(site), COMMAND_LINE);

const localeOf = (options: Options): Locale =>
  parseOptions(z.object({ language: localeSchema }), options).language;

function sent(invitation: invitations.Invitation): Outcome {
  const { email, state, site, role, url, expiresAt } = invitation;
  if (state === "taken")
    return { value: invitation, text: `${email} has an account, and is now ${role} on ${site}.` };
  const how = canSendMail()
    ? "A mail with this link is on its way:"
    : "Without SMTP_URL no mail is sent, and they must come in by a provider. Pass this link on:";
  return { value: invitation, text: `${email} is invited until ${expiresAt}. ${how}\n${url}` };
}

export async function invite(email: string, options: Options): Promise<Outcome> {
  const { site, role } = options;
  if (role && !site) throw new FoyerError("INVALID_REQUEST", { reason: "--role needs --site." });
  return sent(await invitations.invite(over(options), { email, role, locale: localeOf(options) }));
}

export async function list(options: Options): Promise<Outcome> {
  const value = await invitations.findInvitations(
    parseOptions(pageQuery, options),
    options.site && over(options).site.id,
  );
  const rows = value.invitations.map(({ email, site, role, state, expiresAt }) => [
    email,
    site,
    role,
    state,
    expiresAt,
  ]);
  const more = value.next ? `\nFor more, add --after ${value.next}` : "";
  const header = ["EMAIL", "SITE", "ROLE", "STATE", "UNTIL"];
  return { value, text: rows.length > 0 ? table([header, ...rows]) + more : "No invitation is waiting." };
}

export async function resend(email: string, options: Options): Promise<Outcome> {
  return sent(await invitations.resendInvitation(over(options), email, localeOf(options)));
}

export async function withdraw(email: string, options: Options): Promise<Outcome> {
  await invitations.withdrawInvitation(over(options), email);
  return { value: { withdrawn: true }, text: "The invitation is withdrawn." };
}

export async function signInLink(userName: string): Promise<Outcome> {
  const url = await makeSignInLink(COMMAND_LINE, userName);
  return {
    value: { url },
    text: `Hand this link over. It works once, within ${SIGN_IN_LINK_HOURS} hours:\n${url}`,
  };
}
