import { z } from "zod";
import { config } from "@/lib/platform/config/config";
import { isLocalhost } from "@/lib/platform/config/domains";
import type { Browser } from "@/lib/platform/http/client";
import type { Fields } from "@/lib/platform/http/input";
import type { Translator } from "@/lib/platform/i18n/translate";
import { log } from "@/lib/platform/process/log";
import { kindOfHost } from "./hosts";
import { askedReturnTo, parseReturnTo } from "./return-to";

const REFUSED_COOKIE = "__Host-foyer-refused-return";
// Long enough to sign in.
const LIFETIME_SECONDS = 300;

const refusalSchema = z.object({
  reason: z.enum(["localhost", "http", "outside", "malformed"]),
  port: z.string().regex(/^\d{0,5}$/),
});

/** Why a return URL does not count. It holds none of the URL's text, which anyone can choose. */
export type Refusal = z.infer<typeof refusalSchema>;

function reasonFor(url: URL | null): Refusal["reason"] {
  if (!url || !/^https?:$/.test(url.protocol)) return "malformed";
  const isLoopback = isLocalhost(url.hostname) || /^(127(\.\d+){3}|0\.0\.0\.0|\[::1\])$/.test(url.hostname);
  if (kindOfHost(url.hostname) === "outside") return isLoopback ? "localhost" : "outside";
  if (url.protocol !== config().FOYER_ORIGIN.protocol) return "http";
  // A hub on plain localhost shares its name with every other port.
  return url.hostname === "localhost" ? "localhost" : "malformed";
}

export function refusalOf(query: Fields): Refusal | undefined {
  const asked = askedReturnTo(query);
  if (!asked || parseReturnTo(asked)) return undefined;
  const url = URL.parse(asked);
  return { reason: reasonFor(url), port: url?.port ?? "" };
}

/** For the log, and for the hub's first page, where someone lands who never saw a sign-in page. */
export function noteRefusal(browser: Browser, query: Fields): void {
  const refusal = refusalOf(query);
  if (refusal) {
    const host = URL.parse(askedReturnTo(query) ?? "")?.host.slice(0, 260);
    log().info({ host, reason: refusal.reason }, "return URL refused");
    browser.cookies.set(REFUSED_COOKIE, `${refusal.reason}.${refusal.port}`, { maxAge: LIFETIME_SECONDS });
  } else if (askedReturnTo(query) && notedRefusal(browser)) browser.cookies.clear(REFUSED_COOKIE);
}

export function notedRefusal(browser: Browser): Refusal | undefined {
  const [reason, port] = browser.cookies.get(REFUSED_COOKIE)?.split(".") ?? [];
  return refusalSchema.safeParse({ reason, port }).data;
}

export function explainRefusal({ reason, port }: Refusal, t: Translator): string {
  if (reason !== "localhost") return t(`refusedReturn.${reason}`);
  const { FOYER_ORIGIN: hub, FOYER_COOKIE_DOMAIN: parentDomain } = config();
  if (!parentDomain) return t("refusedReturn.localhostWithoutSiblings");
  const host = `dev.${parentDomain}`;
  return t("refusedReturn.localhost", { host, example: `${hub.protocol}//${host}${port && `:${port}`}` });
}
