import type { Explanation } from "./failures";

export function hasLogin(smtpUrl: string): boolean {
  const url = URL.parse(smtpUrl);
  return Boolean(url?.username || url?.password);
}

/** Whether the URL has a password, and leaves it to the server whether that is encrypted. */
export function leavesTlsOpen(smtpUrl = ""): boolean {
  const url = URL.parse(smtpUrl);
  if (url?.protocol !== "smtp:" || !hasLogin(smtpUrl)) return false;
  return !url.searchParams.has("requireTLS") && url.searchParams.get("ignoreTLS") !== "true";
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
