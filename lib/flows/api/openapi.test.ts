import { beforeAll, describe, expect, it } from "vitest";
import { z } from "zod";
import type { Reply } from "@/test/client";
import { useHub } from "@/test/hub";
import { addSite, pageApi } from "@/test/site-api";

const hub = useHub();
const METHODS = ["GET", "POST", "PUT", "PATCH", "DELETE"];
let document;

beforeAll(async () => {
  document = (await hub.app().get("/api/openapi.json")).json;
});

const operations = () =>
  Object.entries(document.paths).flatMap(([path, item]) =>
    Object.entries(item).map(([method, operation]) => ({
      ...operation,
      path,
      route: `${method.toUpperCase()} ${path}`,
    })),
  );

/** Closed, so that a field which the document leaves out is noticed too. */
function validatorOf(schema: object) {
  const text = JSON.stringify({ ...schema, $defs: document.components.schemas }, (_key, value) =>
    value?.type === "object" && value.properties ? { additionalProperties: false, ...value } : value,
  );
  return z.fromJSONSchema(JSON.parse(text.replaceAll("#/components/schemas/", "#/$defs/")));
}

function expectToBeDescribed(route: string, reply: Reply) {
  const response = operations().find((operation) => operation.route === route)?.responses[reply.status];
  expect(response, `${route} answered ${reply.status}`).toBeDefined();
  if (reply.error) expect(response.description, route).toContain(reply.error);
  const schema = response.content?.["application/json"].schema;
  if (schema) expect(validatorOf(schema).safeParse(reply.json).error, route).toBeUndefined();
  else expect(reply.text, route).toBe("");
}

describe("/api/openapi.json", () => {
  it("is OpenAPI 3.1 with unique ids, declared parameters and known security schemes", () => {
    expect(document).toMatchObject({
      openapi: "3.1.0",
      info: { title: "Foyer", version: expect.any(String) },
    });
    expect(new Set(operations().map(({ operationId }) => operationId)).size).toBe(operations().length);
    for (const { path, parameters, security, responses } of operations()) {
      const declared = parameters
        .filter((parameter) => parameter.in === "path")
        .map(({ name }) => `{${name}}`);
      expect(declared).toEqual(path.match(/\{\w+\}/g) ?? []);
      for (const scheme of security.flatMap(Object.keys))
        expect(document.components.securitySchemes).toHaveProperty(scheme);
      for (const response of Object.values(responses)) expect(response.description).toBeTruthy();
    }
  });

  it("resolves every $ref, and uses every named schema", () => {
    const refs = new Set(
      Array.from(JSON.stringify(document).matchAll(/"\$ref":"([^"]*)"/g), ([, ref]) => ref),
    );
    const named = Object.keys(document.components.schemas).map((name) => `#/components/schemas/${name}`);
    expect([...refs].sort()).toEqual(named.sort());
    expect(named).toEqual(
      expect.arrayContaining(
        ["User", "Member", "Site", "Error"].map((name) => `#/components/schemas/${name}`),
      ),
    );
  });

  it("describes exactly the routes under app/api", async () => {
    const served = [];
    for (const [file, load] of Object.entries(import.meta.glob("../../../app/api/**/route.ts"))) {
      const path = file.slice("../../../app".length, -"/route.ts".length);
      // The site API is routed from the same table as the document; the other catch-all answers 404.
      if (path.includes("[...")) continue;
      const handlers = await load();
      served.push(...METHODS.filter((method) => method in handlers).map((method) => `${method} ${path}`));
    }
    const described = operations().filter(({ path }) => /^\/api\/(?!sites\/)/.test(path));
    expect(described.map(({ route }) => route).sort()).toEqual(served.sort());
  });

  it("matches the real answers of every route of the site API", async () => {
    const [site, browser] = [await addSite(hub), await hub.signedIn()];
    const asPerson = await pageApi(browser, site.slug);
    const calls = [
      ...[
        "GET /",
        "GET /me",
        "POST /join",
        "GET /me",
        "PUT /roles/{role}",
        "GET /roles",
        "PUT /members/{user}",
      ],
      ...[
        "PUT /teams/{team}",
        "PUT /teams/{team}/members/{user}",
        "GET /teams",
        "GET /teams/{team}",
        "GET /members",
      ],
      ...["GET /members/{user}", "PATCH /members/{user}/metadata", "GET /members/{user}/metadata", "GET /me"],
      ...["DELETE /teams/{team}/members/{user}", "DELETE /teams/{team}", "DELETE /members/{user}"],
      ...[
        "POST /invitations",
        "GET /invitations",
        "POST /invitations/{invitation}/resend",
        "DELETE /invitations/{invitation}",
      ],
      ...["DELETE /roles/{role}", "POST /leave", "POST /key"],
    ];
    const names = {
      "{user}": browser.user.id,
      "{role}": "crew",
      "{team}": "band",
      "{invitation}": "invitee@example.com",
    };
    const inFull = (call: string) => call.replace(" ", " /api/sites/{site}").replace(/\/$/, "");
    for (const call of calls) {
      const api = /(\/me|join|leave)$/.test(call) ? asPerson : site.api;
      const body = {
        PUT: { role: "crew", name: "Band", capabilities: ["read"] },
        POST: { email: names["{invitation}"] },
        PATCH: { site: { a: [1] } },
      }[call.split(" ")[0]];
      const reply = await api(
        call.replace(/\{\w+\}/g, (name) => names[name]),
        body,
      );
      expect(reply.error, call).toBeUndefined();
      expectToBeDescribed(inFull(call), reply);
    }
    const described = operations().filter(({ path }) => path.startsWith("/api/sites/"));
    expect(new Set(calls.map(inFull))).toEqual(new Set(described.map(({ route }) => route)));
    expectToBeDescribed(inFull("GET /members"), await asPerson("GET /members?limit=0"));
    expectToBeDescribed(inFull("GET /members"), await site.api("GET /members"));
  });

  it("matches the real answers of signing in, checking and handing off", async () => {
    const [site, browser, app] = [await addSite(hub), hub.browser(), hub.app()];
    expectToBeDescribed("GET /api/session", await browser.get("/api/session"));
    expectToBeDescribed("POST /api/auth/nonce", await browser.post("/api/auth/nonce"));
    expectToBeDescribed("POST /api/auth/google", await hub.simulated.pressGoogleButton(browser));
    for (const path of [
      "/api/session",
      "/api/csrf",
      "/api/verify",
      "/api/account/export",
      "/healthz",
      "/readyz",
    ])
      expectToBeDescribed(`GET ${path}`, await browser.get(path));
    const handoff = await site.beginHandoff(browser);
    for (const reply of [await site.redeem(handoff), await site.redeem(handoff)])
      expectToBeDescribed("POST /api/handoff", reply);

    const body = { googleToken: await hub.simulated.idToken("google"), terms: true };
    let reply;
    for (const step of ["signin", "signup", "signup", "signin"]) {
      reply = await app.post(`/api/auth/google/${step}`, body);
      expectToBeDescribed(`POST /api/auth/google/${step}`, reply);
    }
    expectToBeDescribed("POST /api/auth/refresh", await app.post("/api/auth/refresh", reply.json.tokens));
    expectToBeDescribed("POST /api/auth/password/signin", await app.post("/api/auth/password/signin"));
    expectToBeDescribed("POST /api/auth/logout", await browser.post("/api/auth/logout"));
  });
});
