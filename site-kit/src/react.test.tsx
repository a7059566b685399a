import { renderToStaticMarkup } from "react-dom/server";
import { expect, it } from "vitest";
import { ContinueWithApple, ContinueWithGoogle, SignOutButton } from "./react.js";

const hubOrigin = "https://id.example.test";
const returnTo = "https://studio.example.test/a?b=1&c=2#d";
const query = `?return_to=${encodeURIComponent(returnTo)}`;

it.each([
  [`href="${hubOrigin}/login${query}"`, "Continue with Google", "Weiter mit Google", ContinueWithGoogle],
  [
    `href="${hubOrigin}/auth/apple/start${query}"`,
    "Continue with Apple",
    "Weiter mit Apple",
    ContinueWithApple,
  ],
  [`action="${hubOrigin}/logout${query}" method="post"`, "Sign out", "Abmelden", SignOutButton],
])("renders %s in both languages", (target, english, german, Button) => {
  const render = (lang: string) => renderToStaticMarkup(<Button {...{ hubOrigin, returnTo, lang }} />);
  expect(render("fr")).toContain(target);
  expect(render("fr").replace(/<[^>]*>/g, "")).toBe(english);
  expect(render("de-AT").replace(/<[^>]*>/g, "")).toBe(german);
});

it("is a working link before the browser has added its URL, and loads only from the hub", () => {
  const html = renderToStaticMarkup(<ContinueWithGoogle hubOrigin={hubOrigin} theme="dark" />);
  expect(html).toContain(`href="${hubOrigin}/login"`);
  expect(html).toContain("background-color:#131314");
  expect(new Set(html.match(/https?:\/\/[^/"]+/g))).toEqual(new Set([hubOrigin]));
});

it("refuses a bare path, which the hub would take for its own", () => {
  expect(() => renderToStaticMarkup(<ContinueWithGoogle hubOrigin={hubOrigin} returnTo="/a" />)).toThrow(
    /whole/,
  );
});

it("shows Apple's padded artwork as high as the button", () => {
  const html = renderToStaticMarkup(<ContinueWithApple hubOrigin={hubOrigin} />);
  expect(html).toMatch(/min-height:40px.*<img src="[^"]+\/apple-button\.svg"[^>]*height:40px[^>]*width:auto/);
});
