import type { RequestListener } from "node:http";
import express from "express";
import { appleApi } from "./apple/api";
import { appleAuthorizePath, appleAuthorizer } from "./apple/authorize";
import { AppleGrants } from "./apple/grants";
import { authorizationPage } from "./chooser";
import { controlRoutes } from "./control";
import { answerErrorsAs } from "./errors";
import { Faults } from "./faults";
import { gisRoutes } from "./gis/routes";
import { simulateGitHub } from "./github/github";
import { googleApi } from "./google/api";
import { googleAuthorizePath, googleAuthorizer } from "./google/authorize";
import { GoogleGrants } from "./google/grants";
import { homeRoutes } from "./home";
import { keyRingOnDemand, openKeyRing } from "./key-ring";
import { simulateMicrosoft } from "./microsoft/microsoft";
import { OAuthError } from "./oauth";
import { simulateIssuer } from "./oidc/issuer";
import { providers, type SimulatorOptions } from "./options";
import { riscRoutes } from "./risc/routes";

export type { SimulatorOptions };

/** Every provider in one listener, which answers on any host. It signs for anyone: keep it on loopback. */
export async function createSimulator(options: SimulatorOptions): Promise<RequestListener> {
  const [googleKeys, appleKeys] = await Promise.all([
    openKeyRing("google", options.keyDirectory),
    openKeyRing("apple", options.keyDirectory),
  ]);
  const keys = {
    google: googleKeys,
    apple: appleKeys,
    microsoft: keyRingOnDemand("microsoft", options.keyDirectory),
    oidc: keyRingOnDemand("oidc", options.keyDirectory),
  };
  const faults = new Faults();
  const googleGrants = new GoogleGrants();
  const appleGrants = new AppleGrants(options.keyDirectory);
  const microsoft = simulateMicrosoft(options.microsoft, keys.microsoft, faults);
  const github = simulateGitHub(options.github, faults);
  const oidc = simulateIssuer(options, keys.oidc, faults);
  const authorizers = {
    google: { path: googleAuthorizePath, authorize: googleAuthorizer(options.google, googleGrants) },
    apple: { path: appleAuthorizePath, authorize: appleAuthorizer(options.apple, appleGrants, keys.apple) },
    microsoft,
    github,
    oidc,
  };
  const offered = providers.filter((provider) => provider !== "oidc" || options.oidc.length > 0);

  const app = express().disable("x-powered-by").disable("etag");
  app.use((_request, response, next) => {
    response.set({ "Cache-Control": "no-store", "X-Content-Type-Options": "nosniff" });
    next();
  });

  app.use("/_control", controlRoutes({ options, keys, authorizers, faults, consents: appleGrants.consents }));
  app.use(googleApi(options, googleGrants, keys.google, faults));
  app.use(appleApi(options.apple, appleGrants, keys.apple, faults));
  app.use(microsoft.api, github.api);
  if (offered.includes("oidc")) app.use(oidc.api);
  app.use(riscRoutes(options, keys.google, faults));
  app.use(answerErrorsAs("json"));

  app.use(homeRoutes(faults, offered));
  app.use(gisRoutes(options, keys.google));
  for (const provider of offered) app.use(authorizationPage(provider, authorizers[provider]));
  app.use((request) => {
    throw new OAuthError(404, "not_found", `The simulator has no ${request.method} ${request.path}.`);
  });
  app.use(answerErrorsAs("page"));
  return app;
}
