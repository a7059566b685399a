import googleIcon from "@iconify-icons/logos/google-icon";
import { z } from "zod";
import type { Fields } from "../oauth";
import { Html, html } from "../views/html";
import { htmlDocument } from "../views/layout";
import { scriptElement } from "../views/script";
import { connectFrame } from "./browser/frames";
import type { Recipient } from "./browser/types";
import { textsFor } from "./texts";

const maxWidthPx = 400;
const heightPx = { large: 40, medium: 32, small: 20 };
const themeCss = {
  outline: "background: #fff; color: #1f1f1f; border: 1px solid #747775;",
  filled_blue: "background: #0b57d0; color: #fff; border: 1px solid #0b57d0;",
  filled_black: "background: #131314; color: #e3e3e3; border: 1px solid #8e918f;",
};

// Like Google, fall back to the default for a value that is not understood.
const lookSchema = z.object({
  type: z.enum(["standard", "icon"]).catch("standard"),
  theme: z.enum(["outline", "filled_blue", "filled_black"]).catch("outline"),
  size: z.enum(["large", "medium", "small"]).catch("large"),
  text: z.enum(["signin_with", "signup_with", "continue_with", "signin"]).catch("signin_with"),
  shape: z.enum(["rectangular", "pill", "circle", "square"]).catch("rectangular"),
  logo_alignment: z.enum(["left", "center"]).catch("left"),
  width: z.string().transform(parseFloat).pipe(z.number().positive()).catch(0),
});

function buttonCss(look: z.infer<typeof lookSchema>): string {
  const height = heightPx[look.size];
  const isIcon = look.type === "icon";
  return `
body { margin: 0; overflow: hidden; }
button { ${themeCss[look.theme]} box-sizing: border-box; display: flex; align-items: center;
  justify-content: center; gap: 10px; height: ${height}px; width: max-content; max-width: ${maxWidthPx}px;
  min-width: ${isIcon ? height : Math.min(look.width, maxWidthPx)}px; padding: 0 ${isIcon ? 0 : 12}px;
  border-radius: ${["pill", "circle"].includes(look.shape) ? height : 4}px; white-space: nowrap;
  font: 500 ${look.size === "small" ? 11 : 14}px/1 "Google Sans", Roboto, system-ui, sans-serif; cursor: pointer; }
button:hover { box-shadow: inset 0 0 0 ${height}px rgb(128 128 128 / 0.1); }
button:focus-visible { outline: 2px solid; outline-offset: -4px; }
svg { flex: none; width: ${Math.min(18, height - 8)}px; }
span { flex-grow: ${look.logo_alignment === "left" ? 1 : 0}; }`;
}

export function buttonFrame(recipient: Recipient, parameters: Fields): Html {
  const look = lookSchema.parse(parameters);
  const texts = textsFor(parameters.hl);
  const label = texts[look.text];
  const viewBox = `0 0 ${googleIcon.width ?? 16} ${googleIcon.height ?? 16}`;
  const logo = html`<svg viewBox="${viewBox}" aria-hidden="true">${new Html(googleIcon.body)}</svg>`;
  const button =
    look.type === "icon"
      ? html`<button type="button" data-message="click" aria-label="${label}">${logo}</button>`
      : html`<button type="button" data-message="click">${logo}<span>${label}</span></button>`;
  return htmlDocument({
    title: texts.buttonTitle,
    language: texts.language,
    css: buttonCss(look),
    body: html`${button}${scriptElement(connectFrame, recipient)}`,
  });
}
