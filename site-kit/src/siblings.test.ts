import { getPublicSuffix } from "tldts";
import { expect, it } from "vitest";
import { mayBeSibling, PUBLIC_SUFFIXES } from "./siblings.js";

it.each([
  ["id.example.com", "shop.example.com", true],
  ["id.eu.example.com", "example.com", true],
  ["id.example.com", "example.link", false],
  ["id.example.co.uk", "a.shop.example.co.uk", true],
  ["example.co.uk", "shop.example.co.uk", true],
  ["id.example.co.uk", "other.co.uk", false],
  ["example.com.au", "www.other.com.au", false],
  ["hub.github.io", "other.github.io", false],
  ["id.hub.duckdns.org", "shop.hub.duckdns.org", true],
  ["id.foyer.localhost", "links.localhost", false],
])("with the hub at %s, takes %s for a sibling: %s", (hub, host, expected) => {
  expect(mayBeSibling(host, new URL(`https://${hub}`))).toBe(expected);
});

it("lists only what the Public Suffix List does, so that no sibling is turned away", () => {
  const listed = PUBLIC_SUFFIXES.map((suffix) =>
    getPublicSuffix(`a.${suffix}`, { allowPrivateDomains: true }),
  );
  expect(listed).toEqual(PUBLIC_SUFFIXES);
});
