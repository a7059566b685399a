import express, { type Request } from "express";
import { unescape } from "node:querystring";
import { z } from "zod";
import { sha256 } from "./claims";

export type Fields = Partial<Record<string, string>>;

/** A refusal that stays at the provider: an error page for a browser, JSON for a server. */
export class OAuthError extends Error {
  constructor(
    readonly status: number,
    readonly code: string,
    description: string,
  ) {
    super(description);
  }

  /** The JSON for a server. */
  get body(): object {
    return { error: this.code, error_description: this.message };
  }
}

export const formBody = express.urlencoded({ extended: false, limit: "64kb" });

export function formFields(request: Request): Fields {
  const form = z.record(z.string(), z.string()).safeParse(request.body);
  if (!form.success) {
    throw new OAuthError(400, "invalid_request", "Send a form-urlencoded body, with each field once.");
  }
  return form.data;
}

export function queryFields({ searchParams }: URL): Fields {
  const repeated = [...searchParams.keys()].find((name) => searchParams.getAll(name).length > 1);
  if (repeated !== undefined) throw new OAuthError(400, "invalid_request", `${repeated} is given twice.`);
  return Object.fromEntries(searchParams);
}

export function requestUrl(request: Request): URL {
  return new URL(request.originalUrl, "http://simulator.invalid");
}

export function required(fields: Fields, name: string): string {
  const value = fields[name];
  if (!value) throw new OAuthError(400, "invalid_request", `Missing required parameter: ${name}`);
  return value;
}

/** From the Basic header if there is one, and otherwise from the form. */
export function clientCredentials(
  request: Request,
  form: Fields,
): { clientId?: string; clientSecret?: string } {
  const basic = /^Basic (.+)$/i.exec(request.get("authorization") ?? "")?.[1];
  if (!basic) return { clientId: form.client_id, clientSecret: form.client_secret };
  const [clientId, clientSecret] = Buffer.from(basic, "base64")
    .toString()
    .split(":")
    .map((part) => unescape(part.replaceAll("+", " ")));
  return { clientId, clientSecret };
}

export function bearerToken(request: Request): string {
  return /^Bearer (.+)$/i.exec(request.get("authorization") ?? "")?.[1] ?? "";
}

export function presentFields(fields: Fields): Record<string, string> {
  return Object.fromEntries(
    Object.entries(fields).filter((entry): entry is [string, string] => entry[1] !== undefined),
  );
}

export function words(list: string | undefined): string[] {
  return list?.split(" ").filter(Boolean) ?? [];
}

const pkceValue = /^[\w.~-]{43,128}$/;

export function isValidPkceRequest({ code_challenge, code_challenge_method }: Fields): boolean {
  if (code_challenge === undefined) return code_challenge_method === undefined;
  return pkceValue.test(code_challenge) && ["plain", "S256"].includes(code_challenge_method ?? "plain");
}

/** A challenge without a verifier fails, and so does a verifier without a challenge. */
export function satisfiesPkce(authorization: Fields, verifier: string | undefined): boolean {
  const { code_challenge: challenge, code_challenge_method: method } = authorization;
  if (challenge === undefined || verifier === undefined) return challenge === verifier;
  const derived = method === "S256" ? sha256(verifier).toString("base64url") : verifier;
  return pkceValue.test(verifier) && derived === challenge;
}
