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
import { googleApi } from "./google/api";
import { googleAuthorizePath, googleAuthorizer } from "./google/authorize";
import { GoogleGrants } from "./google/grants";
import { homeRoutes } from "./home";
import { openKeyRing } from "./key-ring";
import { OAuthError } from "./oauth";
import type { SimulatorOptions } from "./options";

export type { SimulatorOptions };

/** Google and Apple in one listener, which answers on any host. It signs for anyone: keep it on loopback. */
export async function createSimulator(options: SimulatorOptions): Promise<RequestListener> {
  const [googleKeys, appleKeys] = await Promise.all([
    openKeyRing("google", options.keyDirectory),
    openKeyRing("apple", options.keyDirectory),
  ]);
  const keys = { google: googleKeys, apple: appleKeys };
  const faults = new Faults();
  const googleGrants = new GoogleGrants();
  const appleGrants = new AppleGrants(options.keyDirectory);
  const authorizers = {
    google: googleAuthorizer(options.google, googleGrants),
    apple: appleAuthorizer(options.apple, appleGrants, keys.apple),
  };

  const app = express().disable("x-powered-by").disable("etag");
  app.use((_request, response, next) => {
    response.set({ "Cache-Control": "no-store", "X-Content-Type-Options": "nosniff" });
    next();
  });

  app.use("/_control", controlRoutes({ options, keys, authorizers, faults, consents: appleGrants.consents }));
  app.use(googleApi(options, googleGrants, keys.google, faults));
  app.use(appleApi(options.apple, appleGrants, keys.apple, faults));
  app.use(answerErrorsAs("json"));

  app.use(homeRoutes(faults));
  app.use(gisRoutes(options, keys.google));
  app.use(authorizationPage("google", googleAuthorizePath, authorizers.google));
  app.use(authorizationPage("apple", appleAuthorizePath, authorizers.apple));
  app.use((request) => {
    throw new OAuthError(404, "not_found", `The simulator has no ${request.method} ${request.path}.`);
  });
  app.use(answerErrorsAs("page"));
  return app;
}
