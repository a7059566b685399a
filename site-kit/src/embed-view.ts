import { askWhenStopped } from "./ask-when-stopped.js";
import { providerButtonStyle, signOutButtonStyle, type Style, type Theme } from "./button-look.js";
import { followLocation } from "./follow-location.js";
import { providerButtonPage, signOutPage, type Entrance } from "./hub-pages.js";
import { LABELS, pickLanguage, type Language } from "./labels.js";
import { isProviderId, providerButton, type Mark, type ProviderId } from "./providers.js";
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
  const row = create("div", ROW, ...contentFor(result, slot, settings));
  row.lang = language;
  slot.dataset.foyerStatus = result.status;
  slot.replaceChildren(row);
}

function readTheme({ dataset: { theme } }: HTMLElement): Theme {
  return theme === "dark" || theme === "auto" ? theme : "light";
}

function readProviders(slot: HTMLElement): ProviderId[] {
  const providers = slot.dataset.provider?.split(/[\s,]+/).filter(isProviderId) ?? [];
  return providers.length > 0 ? providers : ["google"];
}

function contentFor(result: SessionResult, slot: HTMLElement, settings: ViewSettings): HTMLElement[] {
  switch (result.status) {
    case "signed-in":
      return [create("span", { overflowWrap: "anywhere" }, result.user.email), signOutForm(settings)];
    case "signed-out":
      return readProviders(slot).map((id) =>
        providerLink(id, slot.getAttribute(`data-name-${id}`), settings),
      );
    case "unavailable":
      return [unavailableNotice(settings)];
  }
}

function providerLink(
  id: ProviderId,
  name: string | null,
  { hub, mapped, language, theme }: ViewSettings,
): HTMLElement {
  const { label, look, mark } = providerButton(id, name);
  const link = create("a", providerButtonStyle(look, theme), label[language]);
  if (mark) link.prepend(markImage(mark, hub));
  followLocation(link, providerButtonPage({ hub, mapped }, id));
  return link;
}

function markImage({ path, style }: Mark, hub: URL): HTMLElement {
  const image = create("img", style);
  image.alt = "";
  image.crossOrigin = "anonymous";
  image.src = new URL(path, hub).href;
  return image;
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
