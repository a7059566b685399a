import { runInNewContext } from "node:vm";
import { decodeJwt } from "jose";
import { afterAll, describe, expect, it } from "vitest";
import type { Fields } from "../oauth";
import { google, hub, postedFields, startSimulator, withQuery } from "../test-harness";

const simulator = await startSimulator();
afterAll(() => simulator.close());

const sibling = "http://shop.foyer.localhost:3000";
const fromHub = { referer: `${hub}/` };
const gisPath = (path: string, changes: Fields = {}) =>
  withQuery(`/gsi/${path}`, { client_id: google.clientId, origin: hub, channel: "c", ...changes });

describe("the frames", () => {
  it("renders the button in the requested language, for the registered origin alone", async () => {
    const response = await simulator.get(gisPath("button", { text: "continue_with", hl: "de-AT" }), fromHub);
    expect(response.headers.get("content-security-policy")).toBe(`frame-ancestors ${hub}`);
    expect(await response.text()).toContain("Weiter mit Google");
  });

  it.each([
    ["an unregistered origin", { origin: sibling }, { referer: `${sibling}/` }],
    ["a page that names another origin than its own", {}, { referer: `${sibling}/` }],
    ["a page that withholds its referrer", {}, {}],
    ["an unknown client", { client_id: "other" }, fromHub],
  ])("shows nothing to %s", async (_case, changes, headers) => {
    for (const frame of ["button", "iframe/select"]) {
      const response = await simulator.get(gisPath(frame, changes), headers);
      expect(response.status).toBe(403);
      expect(await response.text()).not.toMatch(/<button|postMessage/);
    }
  });

  it("selects automatically only an account that was chosen before", async () => {
    const oneTap = async (changes: Fields) =>
      (await simulator.get(gisPath("iframe/select", changes), fromHub)).text();
    expect(await oneTap({ auto_select: "true" })).toContain("Continue as Ada");
    expect(await oneTap({ persona: "workspace" })).toContain("Continue as Wanda");
    expect(await oneTap({ auto_select: "true", persona: "workspace" })).toContain('"selectBy":"auto"');
  });
});

describe("the chooser", () => {
  const redirectMode = {
    ux_mode: "redirect",
    login_uri: google.redirectUris[0],
    g_csrf_token: "t",
    nonce: "n",
  };

  it("posts the credential and the CSRF token in redirect mode", async () => {
    const path = gisPath("select", { ...redirectMode, state: "s" });
    const { credential, ...fields } = await postedFields(
      simulator.postForm(path, { persona: "bare-issuer" }),
    );
    expect(fields).toEqual({ g_csrf_token: "t", select_by: "btn", state: "s" });
    expect(decodeJwt(credential!)).toMatchObject({ iss: "accounts.google.com", nonce: "n" });
  });

  it.each([
    [{ ...redirectMode, login_uri: `${hub}/login` }, "redirect_uri_mismatch"],
    [{ origin: sibling }, "origin_mismatch"],
  ])("refuses %o", async (changes, error) => {
    const response = await simulator.postForm(gisPath("select", changes), { persona: "ada" });
    expect(response.status).toBe(400);
    expect(await response.text()).toContain(error);
  });

  it("keeps a parameter from closing the script that carries it", async () => {
    const response = await simulator.postForm(gisPath("select", { channel: "</script>" }), {
      persona: "ada",
    });
    expect((await response.text()).match(/<\/script>/g)).toHaveLength(1);
  });
});

it("has a loader that redirects Google's script URL and no other", async () => {
  class HTMLScriptElement {
    url = "";
    set src(url: string) {
      this.url = url;
    }
  }
  runInNewContext(await (await simulator.get("/gsi/loader.js")).text(), { HTMLScriptElement });
  const loaded = (src: string) => Object.assign(new HTMLScriptElement(), { src }).url;
  expect(loaded("https://accounts.google.com/gsi/client?hl=de")).toBe(
    "http://accounts.localhost:3002/gsi/client?hl=de",
  );
  expect(loaded("https://accounts.google.com/gsi/clients")).toBe("https://accounts.google.com/gsi/clients");
});
