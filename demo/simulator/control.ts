import express, { Router } from "express";
import { z } from "zod";
import type { Consents } from "./apple/consents";
import { notificationControl } from "./apple/notifications";
import type { AuthorizationEndpoint, Callback } from "./authorization";
import { claimsSchema, defaultIdentity, mergeClaims, standardClaims } from "./claims";
import { type Faults, faultSchema } from "./faults";
import type { KeyRing } from "./key-ring";
import { defaultTenant } from "./microsoft/tenants";
import { OAuthError } from "./oauth";
import {
  type IdTokenProvider,
  idTokenProviders,
  type Provider,
  providers,
  type SimulatorOptions,
} from "./options";
import { accountMakers } from "./personas";

const signerSchema = z.object({ provider: z.enum(providers).exclude(["github"]) });

const idTokenSchema = z.object({
  provider: z.enum(idTokenProviders),
  claims: claimsSchema.default({}),
  key: z.literal("unknown").optional(),
});

const authorizeSchema = z.object({
  url: z.url(),
  claims: claimsSchema.default({}),
  userinfo: claimsSchema.optional(),
  user: claimsSchema.nullish(),
  idToken: claimsSchema.optional(),
  key: z.literal("unknown").optional(),
  cancel: z.boolean().default(false),
});

interface Controlled {
  options: SimulatorOptions;
  keys: Record<IdTokenProvider, KeyRing> & Record<"microsoft" | "oidc", () => Promise<KeyRing>>;
  authorizers: Record<Provider, AuthorizationEndpoint>;
  consents: Consents;
  faults: Faults;
}

/** What automated tests call, under `/_control`. */
export function controlRoutes({ options, keys, authorizers, consents, faults }: Controlled): Router {
  function mintIdToken({ provider, claims, key }: z.infer<typeof idTokenSchema>): Promise<string> {
    const standard = standardClaims(provider, options[provider].clientId);
    const merged = mergeClaims(standard, defaultIdentity(provider, claims), claims);
    return key === "unknown" ? keys[provider].signWithUnpublishedKey(merged) : keys[provider].sign(merged);
  }

  function providerOf({ pathname }: URL): Provider {
    const found = providers.find((provider) => {
      const { path } = authorizers[provider];
      return typeof path === "string" ? path === pathname : path.test(pathname);
    });
    if (!found) throw new OAuthError(400, "invalid_request", `${pathname} is not an authorization endpoint.`);
    return found;
  }

  async function authorize(choice: z.infer<typeof authorizeSchema>): Promise<Callback> {
    const { url: href, claims, cancel, ...traits } = choice;
    const url = new URL(href);
    const provider = providerOf(url);
    const authorization = authorizers[provider].authorize(url);
    if ("refusal" in authorization) return authorization.refusal;
    if (cancel) return authorization.cancel();
    // Whichever tenant the hub is limited to, a test's account is in the default one unless it names another.
    const given = provider === "microsoft" ? { tid: defaultTenant.id, ...claims } : claims;
    return authorization.approve({ ...accountMakers[provider](given), ...traits });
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
      const ring = keys[signerSchema.parse(request.body).provider];
      response.json({ kid: await (typeof ring === "function" ? await ring() : ring).rotate() });
    })
    .post("/apple-notification", notificationControl(options.apple, consents, keys.apple))
    .get("/stats", (_request, response) => {
      response.json({ calls: faults.calls, revokedAppleSubjects: consents.revokedSubjects });
    });
}
