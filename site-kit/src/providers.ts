// All that the kit knows about each provider. Any other id is one of the operator's OpenID issuers.
import { BUTTON_HEIGHT_PX, GOOGLE_LOOK, type Look, type Style } from "./button-look.js";
import type { Language } from "./labels.js";

/** Google and Apple alone, as sites switch over this type exhaustively. `ProviderId` takes every provider. */
export type Provider = "google" | "apple";

/** A built-in provider, or the id that the operator gave an OpenID issuer, such as `corp`. */
export type ProviderId = Provider | "microsoft" | "github" | (string & Record<never, never>);

export function isProviderId(id: string): boolean {
  return /^[a-z][a-z0-9_-]{0,30}$/.test(id);
}

export interface Mark {
  /** The image's path on the hub. */
  path: string;
  width: number;
  height: number;
  style: Style;
}

export interface ProviderButton {
  label: Record<Language, string>;
  look: Look;
  mark?: Mark;
  /** The button leads to the hub's page, not to the provider's start route. */
  viaHubPage?: true;
}

/** Turns a black mark into the opposite of the fill, even where only CSS knows the theme. */
const OPPOSITE_OF_FILL: Style = { filter: "invert(1)", mixBlendMode: "difference" };

const BLACK_AND_WHITE = {
  fill: ["#ffffff", "#000000"],
  stroke: ["#000000", "#8e918f"],
  text: ["#000000", "#ffffff"],
} as const;

const PLAIN_FONT = "500 14px/20px system-ui, sans-serif";

function continueWith(name: string): ProviderButton["label"] {
  return { en: `Continue with ${name}`, de: `Weiter mit ${name}` };
}

function mark(file: string, width: number, height: number, style: Style): Mark {
  const box = { flex: "none", height: `${height}px`, objectFit: "contain", width: `${width}px` };
  return { path: `/brand/${file}.svg`, width, height, style: { ...box, ...style } };
}

/** Words, colours and type are set by each owner's brand rules. A Map, as `constructor` is a valid id. */
const BUTTONS = new Map<string, ProviderButton>(
  Object.entries({
    google: {
      label: continueWith("Google"),
      look: GOOGLE_LOOK,
      mark: mark("google", 20, 20, { marginRight: "10px" }),
      // Google's own button is on `/login`, and works without the client secret that its start route needs.
      viaHubPage: true,
    },
    apple: {
      label: continueWith("Apple"),
      // Apple wants the title at 43% of the button's height.
      look: { ...BLACK_AND_WHITE, font: "500 17px/20px system-ui, sans-serif" },
      // The artwork brings its own padding, comes in three widths, and must be as high as the button,
      // so the margin lays it over the border.
      mark: mark("apple-button", 28, BUTTON_HEIGHT_PX, {
        width: "auto",
        margin: "-1px 0",
        ...OPPOSITE_OF_FILL,
      }),
    },
    microsoft: {
      label: { en: "Sign in with Microsoft", de: "Mit Microsoft anmelden" },
      look: {
        fill: ["#ffffff", "#2f2f2f"],
        stroke: ["#8c8c8c", "#2f2f2f"],
        text: ["#5e5e5e", "#ffffff"],
        // Some systems' own font is too wide in bold for one line.
        font: "600 15px/20px 'Segoe UI', Roboto, Arial, sans-serif",
        style: { borderRadius: "0" },
      },
      mark: mark("microsoft", 21, 21, { marginRight: "12px" }),
    },
    github: {
      label: continueWith("GitHub"),
      // The mark must be black or white. Any other fill would tint it, and so would its own near-black.
      look: { ...BLACK_AND_WHITE, font: PLAIN_FONT },
      mark: mark("github", 20, 20, {
        marginRight: "10px",
        ...OPPOSITE_OF_FILL,
        filter: "brightness(0) invert(1)",
      }),
    },
  } satisfies Record<string, ProviderButton>),
);

/** An issuer's name can be long. */
const NEUTRAL_LOOK: Look = {
  ...GOOGLE_LOOK,
  font: PLAIN_FONT,
  style: { textAlign: "center", overflowWrap: "anywhere" },
};

/** `name` is for an issuer. A brand's words cannot be changed. */
export function providerButton(id: ProviderId, name?: string | null): ProviderButton {
  return BUTTONS.get(id) ?? { label: continueWith(name?.trim() || id), look: NEUTRAL_LOOK };
}
