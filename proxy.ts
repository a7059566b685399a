import { NextResponse, type NextRequest } from "next/server";
import { readBrowser, rememberLocale } from "@/lib/platform/http/client";
import { randomToken } from "@/lib/platform/crypto/tokens";
import { asFoyerError, FoyerError } from "@/lib/platform/http/errors";
import { HOST_HEADER } from "@/lib/platform/http/forwarding";
import { toFields } from "@/lib/platform/http/input";
import { NONCE_HEADER, PAGE_URL_HEADER, pageHeaders } from "@/lib/platform/http/security-headers";
import { localeSchema } from "@/lib/platform/i18n/locale";
import { currentSites } from "@/lib/domain/network/directory";
import { kindOfHost, originOfHost } from "@/lib/domain/network/hosts";
import { noteRefusal } from "@/lib/domain/network/refused-return";
import { hubUrl, redirectTo } from "@/lib/domain/network/return-to";
import { errorPage } from "@/lib/flows/routes/error-page";

export const config = {
  matcher:
    "/((?!api/|auth/|forms/|brand/|avatars/|_next/|healthz$|readyz$|metrics$|admin\\.css$|forms\\.js$|foyer\\.(?:css|js)$).*)",
};

/** Chooses the page for a host and sets its headers. It authorises nothing: pages and handlers do that. */
export async function proxy(request: NextRequest): Promise<Response> {
  const browser = readBrowser(request.headers);
  const { pathname, search, searchParams } = new URL(request.url);
  const origin = originOfHost(request.headers.get(HOST_HEADER));
  const pageUrl = `${origin?.origin ?? ""}${pathname}${search}`;

  if (request.method === "POST" && pathname === "/logout") {
    return NextResponse.rewrite(new URL(`/forms/sign-out${search}`, request.url));
  }
  try {
    if (request.method !== "GET" && request.method !== "HEAD") throw new FoyerError("METHOD_NOT_ALLOWED");
    await currentSites();
  } catch (error) {
    return errorPage(
      asFoyerError(error),
      { request, browser },
      `.${pathname.slice(pathname.lastIndexOf("/"))}${search}`,
    );
  }
  const kind = origin ? kindOfHost(origin.hostname) : "outside";
  if ((kind === "sibling" || kind === "mapped") && pathname !== "/login") {
    return redirectTo(hubUrl(`/${pathname.slice(1)}`, Object.fromEntries(searchParams)), 302);
  }

  const nonce = randomToken(16);
  const security = pageHeaders(nonce, kind === "hub", searchParams.has("token"));
  const headers = new Headers(request.headers);
  for (const [name, value] of Object.entries({
    ...security,
    [NONCE_HEADER]: nonce,
    [PAGE_URL_HEADER]: pageUrl,
  })) {
    headers.set(name, value);
  }
  // Foyer has no client-side navigation, and Next.js answers 500 to some forms of its headers.
  for (const name of ["next-action", "next-router-state-tree"]) headers.delete(name);

  const chosen = localeSchema.safeParse(searchParams.get("lang")).data;
  if (chosen) rememberLocale(browser, chosen);
  if (kind === "hub") noteRefusal(browser, toFields(searchParams));
  const init = { request: { headers }, headers: security };
  const response =
    kind === "outside"
      ? NextResponse.rewrite(new URL("/outside", request.url), { ...init, status: 404 })
      : NextResponse.next(init);
  return browser.cookies.writeTo(response);
}
