import { z } from "zod";
import { seal, unseal } from "@/lib/crypto/seal";
import type { Browser } from "./client";
import type { Fields } from "./input";

const FORM_COOKIE = "__Host-foyer-form";
const LIFETIME_SECONDS = 120;
// A cookie holds 4 KiB once sealed.
const MAX_KEPT_BYTES = 2400;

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

export async function keepFormState(browser: Browser, state: FormState): Promise<void> {
  const values: Fields = {};
  for (const [name, value] of Object.entries(state.values)) {
    if (Buffer.byteLength(JSON.stringify({ ...values, [name]: value })) <= MAX_KEPT_BYTES)
      values[name] = value;
  }
  browser.cookies.set(FORM_COOKIE, await seal("form-cookie", { ...state, values }, LIFETIME_SECONDS), {
    maxAge: LIFETIME_SECONDS,
  });
}

/** The state that belongs to the error a page is showing. */
export async function readFormState(
  browser: Browser,
  code: string | undefined,
): Promise<FormState | undefined> {
  const sealed = code && browser.cookies.get(FORM_COOKIE);
  const state = sealed ? await unseal("form-cookie", sealed, formState) : undefined;
  return state?.code === code ? state : undefined;
}
