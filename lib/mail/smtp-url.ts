import { parseConnectionUrl } from "nodemailer/lib/shared";
import type { Explanation } from "./failures";

export function hasLogin(url: string): boolean {
  return parseConnectionUrl(url).auth !== undefined;
}

/** Whether the URL has a password, and leaves it to the server whether that is encrypted. */
export function leavesTlsOpen(url: string): boolean {
  const { auth, secure, requireTLS, ignoreTLS } = parseConnectionUrl(url);
  return auth !== undefined && !secure && requireTLS === undefined && !ignoreTLS;
}

/** A `#`, `/` or `?` in the password ends the host early, so that the user is taken for the host. */
export function findSmtpSlips(smtpUrl = ""): Explanation[] {
  const url = URL.parse(smtpUrl);
  if (!url) return [];
  const afterHost = url.pathname + [...url.searchParams.keys()].join() + url.hash;
  if (!afterHost.includes("@")) return [];
  return [
    {
      cause: "The user or password in SMTP_URL holds a character that ends a URL's host.",
      fix: "Percent-encode it: # is %23, / is %2F and ? is %3F.",
    },
  ];
}
