import { z } from "zod";
import { seal, unseal } from "@/lib/platform/crypto/seal";
import { hashToken } from "@/lib/platform/crypto/tokens";
import type { Browser } from "./client";
import type { Fields } from "./input";

const COOKIE_PREFIX = "__Host-foyer-form.";
const LIFETIME_SECONDS = 120;
// A cookie holds 4 KiB once sealed.
const MAX_KEPT_BYTES = 2400;
// For all tabs together. Proxies refuse a Cookie header of 8 KiB.
const MAX_COOKIE_BYTES = 4096;

/** The outcome of a form that sent a mail. */
export const SENT = "SENT";

const formState = z.object({
  /** The error, or the outcome, that the next page shows. */
  code: z.string(),
  form: z.string(),
  field: z.string().optional(),
  values: z.record(z.string(), z.string().optional()),
});

/** What a refused form needs to be shown again as it was typed. */
export type FormState = z.infer<typeof formState>;

/** Each page has its own, so that a form in one tab does not wipe out another's. */
function cookieFor(pageUrl: string): string {
  const { pathname, searchParams } = new URL(pageUrl);
  searchParams.delete("lang");
  searchParams.sort();
  return COOKIE_PREFIX + hashToken(`${pathname}?${searchParams.toString()}`).slice(0, 12);
}

/** `pageUrl` is the page that will show it. */
export async function keepFormState(browser: Browser, state: FormState, pageUrl: string): Promise<void> {
  const values: Fields = {};
  for (const [name, value] of Object.entries(state.values)) {
    if (Buffer.byteLength(JSON.stringify({ ...values, [name]: value })) <= MAX_KEPT_BYTES)
      values[name] = value;
  }
  const sealed = await seal("form-cookie", { ...state, values }, LIFETIME_SECONDS);
  browser.cookies.setOneOf(
    { prefix: COOKIE_PREFIX, maxBytes: MAX_COOKIE_BYTES },
    cookieFor(pageUrl),
    sealed,
    {
      maxAge: LIFETIME_SECONDS,
    },
  );
}

/** The state that belongs to the error a page is showing. */
export async function readFormState(
  browser: Browser,
  code: string | undefined,
  pageUrl: string,
): Promise<FormState | undefined> {
  const sealed = code && browser.cookies.get(cookieFor(pageUrl));
  const state = sealed ? await unseal("form-cookie", sealed, formState) : undefined;
  return state?.code === code ? state : undefined;
}
