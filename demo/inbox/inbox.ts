import type { RequestListener } from "node:http";
import express, { type Request } from "express";
import { z } from "zod";
import { sendHtml } from "../simulator/views/html";
import { MailStore } from "./mail-store";
import { listPage, mailPage, notFoundPage } from "./pages";
import { receiveMail } from "./smtp";

export interface InboxOptions {
  /** On 127.0.0.1; 0 takes any free port. */
  smtpPort: number;
  /** When given, mail is kept there across restarts. */
  directory?: string;
}

export interface Inbox {
  listener: RequestListener;
  smtpPort: number;
  close(): Promise<void>;
}

// The HTML part's frame inherits this, so opening a mail fetches nothing from outside.
const contentSecurityPolicy = "default-src 'none'; style-src 'unsafe-inline'; img-src data: *.localhost:*";

function wantedAddress(request: Request): string {
  // A "+" that was not percent-encoded arrives as a space.
  return z.coerce
    .string()
    .parse(request.query.to ?? "")
    .trim()
    .replaceAll(" ", "+");
}

function inboxListener(store: MailStore): RequestListener {
  const app = express().disable("x-powered-by").disable("etag");
  app.use((_request, response, next) => {
    response.set({ "Cache-Control": "no-store", "Content-Security-Policy": contentSecurityPolicy });
    next();
  });
  app.get("/_control/mail", (request, response) => {
    const mails = store.list(wantedAddress(request));
    response.json(
      mails.map(({ subject, text, html, recipients, from, date }) => {
        return { subject, text, html, to: recipients.join(", "), from, date };
      }),
    );
  });
  app.get("/", (request, response) => {
    const address = wantedAddress(request);
    sendHtml(response, listPage(store.list(address), address));
  });
  app.get("/messages/:id", (request, response, next) => {
    const mail = store.find(Number(request.params.id));
    if (mail) sendHtml(response, mailPage(mail));
    else next();
  });
  app.use((_request, response) => sendHtml(response.status(404), notFoundPage()));
  return app;
}

export async function startInbox(options: InboxOptions): Promise<Inbox> {
  const store = new MailStore(options.directory);
  const smtp = await receiveMail(options.smtpPort, store);
  return { listener: inboxListener(store), smtpPort: smtp.port, close: () => smtp.close() };
}
