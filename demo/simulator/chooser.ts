import { type Request, type Response, Router } from "express";
import { z } from "zod";
import type { AuthorizationEndpoint, Callback } from "./authorization";
import { formBody, formFields, OAuthError, requestUrl } from "./oauth";
import type { Provider } from "./options";
import { type Persona, personaForEmail, personas } from "./personas";
import { chooserPage } from "./views/chooser-page";
import { sendHtml } from "./views/html";
import { formPostPage } from "./views/result-pages";

const emailSchema = z.email({ pattern: z.regexes.html5Email }).max(254);

/** Takes a listed persona's ID, or the address of one that is made on request. */
export function findPersona(provider: Provider, id: string): Persona | undefined {
  const listed = personas[provider].find((persona) => persona.id === id);
  return listed ?? (emailSchema.safeParse(id).success ? personaForEmail(provider, id) : undefined);
}

/** The choice posted from the chooser. Without a usable one, answers with the chooser instead. */
export function choiceOrChooser(
  provider: Provider,
  request: Request,
  response: Response,
): Persona | "cancel" | undefined {
  if (request.method !== "POST") {
    sendHtml(response, chooserPage(provider));
    return undefined;
  }
  const form = formFields(request);
  if (form.cancel !== undefined) return "cancel";
  if (form.persona !== undefined) {
    const persona = findPersona(provider, form.persona);
    if (!persona) throw new OAuthError(400, "invalid_request", "There is no such persona.");
    return persona;
  }
  const email = emailSchema.safeParse(form.email?.trim());
  if (email.success) return personaForEmail(provider, email.data);
  sendHtml(response.status(400), chooserPage(provider, form.email ?? ""));
  return undefined;
}

export function sendCallback(provider: Provider, response: Response, callback: Callback): void {
  if (callback.method === "GET") response.redirect(303, callback.url);
  else sendHtml(response, formPostPage(provider, callback.url, callback.form));
}

/** The chooser posts back to its own URL, so the request is validated again and needs no state. */
export function authorizationPage(provider: Provider, { path, authorize }: AuthorizationEndpoint): Router {
  async function answer(request: Request, response: Response): Promise<void> {
    const authorization = authorize(requestUrl(request));
    if ("refusal" in authorization) return sendCallback(provider, response, authorization.refusal);
    const choice = choiceOrChooser(provider, request, response);
    if (!choice) return;
    const callback = choice === "cancel" ? authorization.cancel() : await authorization.approve(choice);
    sendCallback(provider, response, callback);
  }
  return Router().get(path, answer).post(path, formBody, answer);
}
