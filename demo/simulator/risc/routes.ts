import express, { Router } from "express";
import { z } from "zod";
import { issuers } from "../claims";
import { deliver } from "../delivery";
import type { Faults } from "../faults";
import type { KeyRing } from "../key-ring";
import { bearerToken } from "../oauth";
import type { SimulatorOptions } from "../options";
import { eventClaims, eventSchema, eventTypeUri } from "./events";
import { ServiceAccount } from "./service-account";
import { pushMethod, Stream } from "./stream";

const tokenType = "application/secevent+jwt";
const handlingSchema = z.object({ deliver: z.boolean().default(true), key: z.literal("unknown").optional() });
const verifySchema = z.object({ state: z.string().optional() }).default({});

const configurationDocument = {
  issuer: issuers.google,
  jwks_uri: "https://www.googleapis.com/oauth2/v3/certs",
  delivery_methods_supported: [pushMethod],
};

/** Google's Cross-Account Protection: its document, its management API, and their control endpoints. */
export function riscRoutes(
  { google, keyDirectory }: SimulatorOptions,
  keys: KeyRing,
  faults: Faults,
): Router {
  const serviceAccount = new ServiceAccount(keyDirectory);
  const stream = new Stream(
    google.origins.map((origin) => new URL(origin).hostname),
    keyDirectory,
  );

  async function sendVerification(state: string | undefined): Promise<void> {
    const { status, configuration } = stream.current;
    const isWanted =
      status === "enabled" && configuration.events_requested.includes(eventTypeUri("verification"));
    if (!isWanted || !google.eventsUrl) return;
    // Only the path is taken from the stream, so that nothing is ever sent off this machine.
    const target = new URL(google.eventsUrl);
    target.pathname = new URL(configuration.delivery.url).pathname;
    const token = await keys.sign(eventClaims(google.clientId, { type: "verification", state, claims: {} }));
    // Google does not tell the caller what became of the event.
    await deliver(target.href, tokenType, token).catch(() => undefined);
  }

  const management = Router()
    .use(faults.guard("google-risc-api"), async (request, _response, next) => {
      await serviceAccount.authenticate(bearerToken(request));
      next();
    })
    .use(express.json())
    .get("/stream", (_request, response) => {
      response.json(stream.current.configuration);
    })
    .post("/stream\\:update", (request, response) => {
      stream.configure(request.body);
      response.json({});
    })
    .get("/stream/status", (_request, response) => {
      response.json({ status: stream.current.status });
    })
    .post("/stream/status\\:update", (request, response) => {
      stream.setStatus(request.body);
      response.json({});
    })
    .post("/stream\\:verify", async (request, response) => {
      await sendVerification(verifySchema.parse(request.body).state);
      response.json({});
    });

  return Router()
    .get(
      "/.well-known/risc-configuration",
      faults.guard("google-risc-configuration"),
      (_request, response) => {
        response.json(configurationDocument);
      },
    )
    .use("/v1beta", management)
    .get("/_control/service-account", async (_request, response) => {
      response.json(await serviceAccount.keyFile());
    })
    .post("/_control/google-event", express.json({ type: () => true }), async (request, response) => {
      const handling = handlingSchema.parse(request.body);
      const claims = eventClaims(google.clientId, eventSchema.parse(request.body));
      const token = await (handling.key ? keys.signWithUnpublishedKey(claims) : keys.sign(claims));
      const status = handling.deliver ? await deliver(google.eventsUrl, tokenType, token) : undefined;
      response.json({ token, status });
    });
}
