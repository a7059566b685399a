import { randomBytes } from "node:crypto";
import type { Client } from "./client";

export { consumerTenantId, defaultTenant, otherTenant } from "@/demo/simulator/microsoft/tenants";

export const uniqueEmail = (domain = "gmail.com") => `person-${randomBytes(5).toString("hex")}@${domain}`;

export interface InboxMail {
  subject: string;
  text: string;
  html: string;
}

/** The simulator's and the inbox's control endpoints. */
export class Simulated {
  constructor(readonly port: number) {}

  async control(name: string, body?: unknown) {
    const response = await fetch(`http://127.0.0.1:${this.port}/_control/${name}`, {
      method: body === undefined ? "GET" : "POST",
      headers: { "content-type": "application/json" },
      body: JSON.stringify(body),
    });
    const text = await response.text();
    if (!response.ok) throw new Error(`/_control/${name} answered ${response.status}: ${text}`);
    return text && JSON.parse(text);
  }

  async idToken(provider: "google" | "apple", claims: object = {}, key?: "unknown"): Promise<string> {
    return (await this.control("id-token", { provider, claims, key })).token;
  }

  /** Sends the hub one of Google's security events, unless `deliver` is false. */
  googleEvent(type: string, sub?: string, more: object = {}): Promise<{ token: string; status?: number }> {
    return this.control("google-event", { type, sub, ...more });
  }

  /** Newest first. */
  mail(to: string): Promise<InboxMail[]> {
    return this.control(`mail?to=${encodeURIComponent(to)}`);
  }

  /** Waits for the newest mail with this subject, once there are `count` of them. */
  async waitForMail(to: string, subject: RegExp, count = 1): Promise<InboxMail & { link: URL }> {
    for (let tries = 0; tries < 400; tries++) {
      const found = (await this.mail(to)).filter((mail) => subject.test(mail.subject));
      if (found.length >= count)
        return { ...found[0]!, link: new URL(/https?:\/\/\S+/.exec(found[0]!.text)![0]) };
      await new Promise((resolve) => setTimeout(resolve, 50));
    }
    throw new Error(`No mail to ${to} matches ${subject}`);
  }

  /** What Google's button does, as far as the hub can tell. Terms are accepted unless `body` says otherwise. */
  async pressGoogleButton(browser: Client, claims: object = {}, body: object = {}) {
    const { nonce } = (await browser.post("/api/auth/nonce")).json;
    const credential = await this.idToken("google", { nonce, ...claims });
    return browser.post("/api/auth/google", { credential, terms: true, ...body });
  }

  /** Chooses an account on a provider's page, and brings the answer back to the hub. */
  async authorize(browser: Client, providerPage: URL, choice: object = {}) {
    const { method, url, form } = await this.control("authorize", { url: providerPage.href, ...choice });
    if (method === "GET") return browser.get(url);
    // A cross-site POST carries only the cookies that are SameSite=None.
    const cookie = browser.cookieHeader
      .split("; ")
      .filter((pair) => pair.startsWith("__Host-foyer-browser"))
      .join("; ");
    return browser.submit(url, form, { headers: { origin: providerPage.origin, cookie } });
  }
}
