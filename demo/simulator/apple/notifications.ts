import type { RequestHandler } from "express";
import { z } from "zod";
import { type Claims, claimsSchema, mergeClaims, randomToken, standardClaims } from "../claims";
import { deliver } from "../delivery";
import type { KeyRing } from "../key-ring";
import type { AppleClient } from "../options";
import type { Consents } from "./consents";

// Both spellings of the deletion event are in use.
const typesThatEndConsent = ["consent-revoked", "account-deleted", "account-delete"];

const notificationSchema = z.object({
  // Any type is allowed, so that a receiver can be tried with one it does not know.
  type: z.string().min(1),
  sub: z.string().min(1),
  email: z.string().optional(),
  // Apple's documentation shows an object, but real notifications carry a JSON string.
  eventsAs: z.enum(["string", "object"]).default("string"),
  claims: claimsSchema.default({}),
  deliver: z.boolean().default(false),
});

function notificationClaims(clientId: string, notification: z.infer<typeof notificationSchema>): Claims {
  const { type, sub, email, eventsAs, claims } = notification;
  const event = { type, sub, event_time: Date.now(), ...(email && { email, is_private_email: "true" }) };
  const events = eventsAs === "string" ? JSON.stringify(event) : event;
  return mergeClaims(standardClaims("apple", clientId), { jti: randomToken(), events }, claims);
}

export function notificationControl(client: AppleClient, consents: Consents, keys: KeyRing): RequestHandler {
  return async (request, response) => {
    const notification = notificationSchema.parse(request.body);
    const payload = await keys.sign(notificationClaims(client.clientId, notification));
    if (typesThatEndConsent.includes(notification.type)) consents.withdraw(notification.sub);
    const status = notification.deliver
      ? await deliver(client.notificationUrl, "application/json", JSON.stringify({ payload }))
      : undefined;
    response.json({ payload, status });
  };
}
