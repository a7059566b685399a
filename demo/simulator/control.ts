import express, { Router } from "express";
import { z } from "zod";
import { appleAuthorizePath } from "./apple/authorize";
import type { Consents } from "./apple/consents";
import { notificationControl } from "./apple/notifications";
import type { Authorize, Callback } from "./authorization";
import { claimsSchema, defaultIdentity, mergeClaims, standardClaims } from "./claims";
import { type Faults, faultSchema } from "./faults";
import { googleAuthorizePath } from "./google/authorize";
import type { KeyRing } from "./key-ring";
import { OAuthError } from "./oauth";
import { type Provider, providers, type SimulatorOptions } from "./options";

const providerSchema = z.object({ provider: z.enum(providers) });

const idTokenSchema = providerSchema.extend({
  claims: claimsSchema.default({}),
  key: z.literal("unknown").optional(),
});

const authorizeSchema = z.object({
  url: z.url(),
  claims: claimsSchema.default({}),
  userinfo: claimsSchema.optional(),
  user: claimsSchema.nullish(),
  cancel: z.boolean().default(false),
});

interface Controlled {
  options: SimulatorOptions;
  keys: Record<Provider, KeyRing>;
  authorizers: Record<Provider, Authorize>;
  consents: Consents;
  faults: Faults;
}

function providerOf({ pathname }: URL): Provider {
  if (pathname === googleAuthorizePath) return "google";
  if (pathname === appleAuthorizePath) return "apple";
  throw new OAuthError(400, "invalid_request", `${pathname} is not an authorization endpoint.`);
}

/** What automated tests call, under `/_control`. */
export function controlRoutes({ options, keys, authorizers, consents, faults }: Controlled): Router {
  function mintIdToken({ provider, claims, key }: z.infer<typeof idTokenSchema>): Promise<string> {
    const standard = standardClaims(provider, options[provider].clientId);
    const merged = mergeClaims(standard, defaultIdentity(provider, claims), claims);
    return key === "unknown" ? keys[provider].signWithUnpublishedKey(merged) : keys[provider].sign(merged);
  }

  async function authorize(choice: z.infer<typeof authorizeSchema>): Promise<Callback> {
    const { claims, userinfo, user } = choice;
    const url = new URL(choice.url);
    const provider = providerOf(url);
    const authorization = authorizers[provider](url);
    if ("refusal" in authorization) return authorization.refusal;
    if (choice.cancel) return authorization.cancel();
    const identity = defaultIdentity(provider, claims);
    return authorization.approve({
      subject: identity.sub,
      claims: { ...identity, ...claims },
      userinfo,
      user,
    });
  }

  return Router()
    .use(express.json({ limit: "256kb", type: () => true }))
    .post("/id-token", async (request, response) => {
      response.json({ token: await mintIdToken(idTokenSchema.parse(request.body)) });
    })
    .post("/authorize", async (request, response) => {
      response.json(await authorize(authorizeSchema.parse(request.body)));
    })
    .post("/faults", (request, response) => {
      const fault = faultSchema.parse(request.body);
      faults.set(fault);
      response.json(fault);
    })
    .post("/rotate-keys", async (request, response) => {
      response.json({ kid: await keys[providerSchema.parse(request.body).provider].rotate() });
    })
    .post("/apple-notification", notificationControl(options.apple, consents, keys.apple))
    .get("/stats", (_request, response) => {
      response.json({ calls: faults.calls, revokedAppleSubjects: consents.revokedSubjects });
    });
}
