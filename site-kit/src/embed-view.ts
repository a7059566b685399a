import { askWhenStopped } from "./ask-when-stopped.js";
import {
  markStyle,
  markUrl,
  providerButtonStyle,
  signOutButtonStyle,
  type Style,
  type Theme,
} from "./button-look.js";
import { followLocation } from "./follow-location.js";
import { providerButtonPage, signOutPage, type Entrance, type Provider } from "./hub-pages.js";
import { LABELS, pickLanguage, type Language } from "./labels.js";
import type { SessionResult } from "./session.js";

interface ViewSettings extends Entrance {
  language: Language;
  theme: Theme;
}

const ROW: Style = { display: "flex", flexWrap: "wrap", alignItems: "center", gap: "12px" };

/** Replaces the content of a `data-foyer-sign-in` element. */
export function fillSlot(slot: HTMLElement, entrance: Entrance, result: SessionResult): void {
  const language = pickLanguage(slot.closest("[lang]")?.getAttribute("lang"));
  const settings = { ...entrance, language, theme: readTheme(slot) };
  const row = create("div", ROW, ...contentFor(result, readProviders(slot), settings));
  row.lang = language;
  slot.dataset.foyerStatus = result.status;
  slot.replaceChildren(row);
}

function readTheme({ dataset: { theme } }: HTMLElement): Theme {
  return theme === "dark" || theme === "auto" ? theme : "light";
}

function readProviders(slot: HTMLElement): Provider[] {
  const names = slot.dataset.provider?.split(/[\s,]+/) ?? [];
  const providers = names.filter((name) => name === "google" || name === "apple");
  return providers.length > 0 ? providers : ["google"];
}

function contentFor(result: SessionResult, providers: Provider[], settings: ViewSettings): HTMLElement[] {
  switch (result.status) {
    case "signed-in":
      return [create("span", { overflowWrap: "anywhere" }, result.user.email), signOutForm(settings)];
    case "signed-out":
      return providers.map((provider) => providerLink(provider, settings));
    case "unavailable":
      return [unavailableNotice(settings)];
  }
}

function providerLink(provider: Provider, { hub, mapped, language, theme }: ViewSettings): HTMLElement {
  const mark = create("img", markStyle(provider));
  mark.alt = "";
  mark.crossOrigin = "anonymous";
  mark.src = markUrl(hub, provider);
  const link = create("a", providerButtonStyle(provider, theme), mark, LABELS[language][provider]);
  followLocation(link, providerButtonPage({ hub, mapped }, provider));
  return link;
}

function signOutForm({ hub, mapped, language, theme }: ViewSettings): HTMLElement {
  const form = create(
    "form",
    { margin: "0" },
    create("button", signOutButtonStyle(theme), LABELS[language].signOut),
  );
  form.method = "post";
  followLocation(form, signOutPage({ hub, mapped }));
  askWhenStopped(form);
  return form;
}

function unavailableNotice({ language }: ViewSettings): HTMLElement {
  const notice = create("span", {}, LABELS[language].unavailable);
  notice.setAttribute("role", "status");
  return notice;
}

/** Styles go through the CSSOM, which a strict Content-Security-Policy allows. Strings become text. */
function create<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  style: Style,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const element = document.createElement(tag);
  Object.assign(element.style, style);
  element.append(...children);
  return element;
}
