import type { Router } from "express";
import { z } from "zod";
import { type Fields, presentFields } from "./oauth";
import type { Account } from "./personas";

export const responseModeSchema = z.enum(["query", "fragment", "form_post"]);
export type ResponseMode = z.infer<typeof responseModeSchema>;

/** The request that takes the browser back to the client. */
export type Callback =
  { method: "GET"; url: string } | { method: "POST"; url: string; form: Record<string, string> };

/** A request that is sent straight back with an error, or one that waits for the person's choice. */
export type Authorization =
  { refusal: Callback } | { approve(account: Account): Callback | Promise<Callback>; cancel(): Callback };

/** Validates an authorization URL. Throws an `OAuthError` for errors that stay on the provider's page. */
export type Authorize = (url: URL) => Authorization;

export interface AuthorizationEndpoint {
  path: string | RegExp;
  authorize: Authorize;
}

export interface SimulatedProvider extends AuthorizationEndpoint {
  /** The endpoints that a client's server calls. */
  api: Router;
}

export function callbackTo(redirectUri: string, mode: ResponseMode, fields: Fields): Callback {
  const form = presentFields(fields);
  if (mode === "form_post") return { method: "POST", url: redirectUri, form };
  const url = new URL(redirectUri);
  if (mode === "fragment") url.hash = new URLSearchParams(form).toString();
  else for (const [name, value] of Object.entries(form)) url.searchParams.append(name, value);
  return { method: "GET", url: url.href };
}
