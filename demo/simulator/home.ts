import { Router } from "express";
import { type Faults, faultSchema } from "./faults";
import { formBody } from "./oauth";
import type { Provider } from "./options";
import { homePage } from "./views/home-page";
import { sendHtml } from "./views/html";

export function homeRoutes(faults: Faults, offered: Provider[]): Router {
  return Router()
    .get("/", (_request, response) => sendHtml(response, homePage(faults, offered)))
    .post("/faults", formBody, (request, response) => {
      faults.set(faultSchema.parse(request.body));
      response.redirect(303, "/");
    });
}
