import { type Request, type RequestHandler, type Response, Router } from "express";
import { callbackTo } from "../authorization";
import { choiceOrChooser, findPersona, sendCallback } from "../chooser";
import { nowSeconds, randomToken } from "../claims";
import { assertClientId, assertOrigin, assertRedirectUri } from "../google/client";
import { emailScope, googleIdTokenClaims, profileScope } from "../google/grants";
import type { KeyRing } from "../key-ring";
import { type Fields, formBody, queryFields, requestUrl, required } from "../oauth";
import type { SimulatorOptions } from "../options";
import { defaultGooglePersona, type Persona } from "../personas";
import { type Html, sendHtml } from "../views/html";
import { htmlDocument } from "../views/layout";
import { browserScript, scriptElement } from "../views/script";
import { createRenderButton } from "./browser/button";
import { installGis } from "./browser/client";
import { sendAndClose } from "./browser/frames";
import { redirectGisScript } from "./browser/loader";
import { createOneTap } from "./browser/one-tap";
import { createGisPage } from "./browser/page";
import type { GisMessage, Recipient } from "./browser/types";
import { buttonFrame } from "./button-frame";
import { admitFrame } from "./embedding";
import { oneTapFrame } from "./one-tap-frame";
import { textsFor } from "./texts";

function serveScript(source: string): RequestHandler {
  return (_request, response) => {
    response.type("text/javascript").send(source);
  };
}

function recipientOf(query: Fields): Recipient {
  return { origin: required(query, "origin"), channel: required(query, "channel") };
}

function messagePage(query: Fields, message: GisMessage): Html {
  const body = scriptElement(sendAndClose, recipientOf(query), message);
  return htmlDocument({ title: "Google simulator", body });
}

/** Google Identity Services: the script, the button and One Tap frames, and the chooser. */
export function gisRoutes(options: SimulatorOptions, keys: KeyRing): Router {
  const client = options.google;

  function credentialFor(account: Persona, { nonce }: Fields): Promise<string> {
    const grant = { account, scopes: [emailScope, profileScope] };
    const gisClaims = { nonce, nbf: nowSeconds() - 300, jti: randomToken(20) };
    return keys.sign(googleIdTokenClaims(client.clientId, grant, gisClaims));
  }

  async function credentialPage(persona: Persona, query: Fields, selectBy: string): Promise<Html> {
    const credential = await credentialFor(persona, query);
    return messagePage(query, { type: "credential", credential, selectBy, personaId: persona.id });
  }

  async function selectInPopup(query: Fields, request: Request, response: Response): Promise<void> {
    const choice = choiceOrChooser("google", request, response);
    if (choice === "cancel") sendHtml(response, messagePage(query, { type: "close" }));
    else if (choice) sendHtml(response, await credentialPage(choice, query, "btn"));
  }

  async function selectByRedirect(query: Fields, request: Request, response: Response): Promise<void> {
    const loginUri = required(query, "login_uri");
    assertRedirectUri(client, loginUri);
    const fields = { g_csrf_token: required(query, "g_csrf_token"), select_by: "btn", state: query.state };
    const choice = choiceOrChooser("google", request, response);
    if (!choice) return;
    if (choice === "cancel") {
      // Google tells the client nothing; the person is simply back on the page they left.
      const home = `${required(query, "origin")}/`;
      return response.redirect(303, query.page?.startsWith(home) ? query.page : home);
    }
    const credential = await credentialFor(choice, query);
    sendCallback("google", response, callbackTo(loginUri, "form_post", { credential, ...fields }));
  }

  function select(request: Request, response: Response): Promise<void> {
    const query = queryFields(requestUrl(request));
    assertClientId(client, query.client_id);
    assertOrigin(client, required(query, "origin"));
    return (query.ux_mode === "redirect" ? selectByRedirect : selectInPopup)(query, request, response);
  }

  async function oneTap(request: Request, response: Response): Promise<void> {
    const query = queryFields(requestUrl(request));
    const remembered = findPersona("google", query.persona ?? "");
    const persona = remembered ?? defaultGooglePersona;
    if (request.method === "POST") sendHtml(response, await credentialPage(persona, query, "user"));
    else if (remembered && query.auto_select)
      sendHtml(response, await credentialPage(persona, query, "auto"));
    else sendHtml(response, oneTapFrame(recipientOf(query), persona, textsFor(query.hl)));
  }

  const clientScript = browserScript(
    installGis,
    options.origin,
    createGisPage,
    createRenderButton,
    createOneTap,
  );
  return Router()
    .get("/gsi/client", serveScript(clientScript))
    .get("/gsi/loader.js", serveScript(browserScript(redirectGisScript, options.origin)))
    .get("/gsi/button", admitFrame(options), (request, response) => {
      const query = queryFields(requestUrl(request));
      sendHtml(response, buttonFrame(recipientOf(query), query));
    })
    .get("/gsi/select", select)
    .post("/gsi/select", formBody, select)
    .get("/gsi/iframe/select", admitFrame(options), oneTap)
    .post("/gsi/iframe/select", admitFrame(options), oneTap);
}
