import express, { type Request as ExpressRequest } from "express";
import { expect, it } from "vitest";
import { ANSWER, answering, COOKIE, serve, startFakeHub, visit } from "../test/fake-hub.js";
import { can, requireCapability, type SessionResult } from "./index.js";
import { requireCapability as capabilityGuard } from "./node.js";

const teams = [{ team: "band", role: "booker", capabilities: ["book_shows"] }];
const holding = (...capabilities: string[]) =>
  ({
    status: "signed-in",
    ...ANSWER,
    membership: { site: "studio", role: "any", capabilities, teams },
  }) as const;

it.each<[SessionResult | undefined, string, string | undefined, boolean]>([
  [holding("read"), "read", undefined, true],
  [holding("read"), "book_shows", undefined, false],
  [holding("read"), "book_shows", "band", true],
  [holding("read"), "book_shows", "choir", false],
  [holding("read"), "read", "choir", false],
  [holding("read", "manage_teams"), "read", "choir", true],
  [holding("manage_teams"), "read", "choir", false],
  [{ status: "signed-in", ...ANSWER }, "read", undefined, false],
  [{ status: "signed-out" }, "read", undefined, false],
  [{ status: "unavailable", reason: "timeout" }, "read", undefined, false],
  [undefined, "read", undefined, false],
])("keeps site and team capabilities apart (case %#)", (result, capability, team, expected) => {
  expect(can(result, capability, { team })).toBe(expected);
});

it("gives the user, 403 without the capability, and 401 when signed out", async () => {
  const { options } = await startFakeHub(answering(200, holding("read")));
  const ask = (capability: string, cookie = COOKIE) =>
    requireCapability(
      new Request("https://studio.example.test", { headers: { cookie } }),
      capability,
      options,
    );
  expect(await ask("read")).toEqual(ANSWER.user);
  expect(await ask("edit_posts")).toHaveProperty("status", 403);
  expect(await ask("read", "")).toHaveProperty("status", 401);
});

it.each([
  ["?team=band", 200],
  ["?team=choir", 403],
  ["?team=band&team=choir", 403],
  ["", 403],
])("judges %j by the team that the request names, never by the site role: %i", async (query, status) => {
  const { options } = await startFakeHub(answering(200, holding("book_shows")));
  const guard = capabilityGuard("book_shows", {
    ...options,
    team: (request: ExpressRequest) => request.query.team,
  });
  const port = await serve(express().use(guard, (_request, response) => response.end()));
  expect((await visit(port, `/${query}`, { cookie: COOKIE })).status).toBe(status);
});
