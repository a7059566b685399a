import { renderToStaticMarkup } from "react-dom/server";
import { expect, it } from "vitest";
import {
  ContinueWith,
  ContinueWithApple,
  ContinueWithGitHub,
  ContinueWithGoogle,
  ContinueWithMicrosoft,
  SignOutButton,
} from "./react.js";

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
  [
    `href="${hubOrigin}/auth/microsoft/start${query}"`,
    "Sign in with Microsoft",
    "Mit Microsoft anmelden",
    ContinueWithMicrosoft,
  ],
  [
    `href="${hubOrigin}/auth/github/start${query}"`,
    "Continue with GitHub",
    "Weiter mit GitHub",
    ContinueWithGitHub,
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

const renderButton = (provider: string, props = {}) =>
  renderToStaticMarkup(<ContinueWith {...{ hubOrigin, provider, ...props }} />);

it.each([
  ["microsoft", "light", "#ffffff", "#5e5e5e"],
  ["microsoft", "dark", "#2f2f2f", "#ffffff"],
  ["microsoft", "auto", "light-dark(#ffffff, #2f2f2f)", "light-dark(#5e5e5e, #ffffff)"],
  ["github", "light", "#ffffff", "#000000"],
  ["github", "dark", "#000000", "#ffffff"],
])("draws %s in the %s theme with its own colours and mark", (provider, theme, fill, text) => {
  const html = renderButton(provider, { theme });
  expect(html).toContain(`background-color:${fill};color:${text};`);
  expect(html).toContain(`<img src="${hubOrigin}/brand/${provider}.svg"`);
});

it("inverts only the marks that are black", () => {
  const inverted = ["google", "apple", "microsoft", "github"].filter((id) =>
    renderButton(id).includes("invert"),
  );
  expect(inverted).toEqual(["apple", "github"]);
});

it.each([
  ["corp", {}, "Continue with corp"],
  ["corp", { name: " " }, "Continue with corp"],
  ["corp", { name: "Example AG", lang: "de" }, "Weiter mit Example AG"],
  ["corp", { name: "<b>$&" }, "Continue with &lt;b&gt;$&amp;"],
  ["constructor", {}, "Continue with constructor"],
])("gives the issuer %s with %j a button without a mark", (provider, props, label) => {
  const html = renderButton(provider, props);
  expect(html).toContain(`href="${hubOrigin}/auth/${provider}/start"`);
  expect(html.replace(/^<a [^>]*>/, "")).toBe(`${label}</a>`);
});

it("lets no site rename a brand", () => {
  expect(renderButton("github", { name: "Other" })).toBe(renderButton("github"));
});

it.each(["", "../logout", "GitHub"])("refuses a button for %j", (provider) => {
  expect(() => renderButton(provider)).toThrow(/provider/);
});
