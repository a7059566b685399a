import type { Provider } from "./hub-pages.js";

/** `auto` follows the page's CSS `color-scheme`. */
export type Theme = "light" | "dark" | "auto";

/** Camel-cased CSS with units, which suits both React's `style` and the CSSOM. */
export type Style = Readonly<Record<string, string>>;

type Colours = readonly [light: string, dark: string];

interface Look {
  fill: Colours;
  stroke: Colours;
  text: Colours;
  font: string;
}

/** Colours and type are set by each provider's button rules. */
const LOOKS: Record<Provider, Look> = {
  google: {
    fill: ["#ffffff", "#131314"],
    stroke: ["#747775", "#8e918f"],
    text: ["#1f1f1f", "#e3e3e3"],
    font: "500 14px/20px 'Google Sans', Roboto, system-ui, sans-serif",
  },
  apple: {
    fill: ["#ffffff", "#000000"],
    stroke: ["#000000", "#8e918f"],
    text: ["#000000", "#ffffff"],
    // Apple wants the title at 43% of the button's height.
    font: "500 17px/20px system-ui, sans-serif",
  },
};

const BUTTON_HEIGHT_PX = 40;

/** Apple's file brings its own padding, and Apple wants it as high as the button. */
export const MARKS: Record<Provider, { file: string; width: number; height: number }> = {
  google: { file: "google.svg", width: 20, height: 20 },
  apple: { file: "apple-button.svg", width: 28, height: BUTTON_HEIGHT_PX },
};

export function markUrl(hub: URL, provider: Provider): string {
  return new URL(`/brand/${MARKS[provider].file}`, hub).href;
}

export function markStyle(provider: Provider): Style {
  const { width, height } = MARKS[provider];
  const box = { flex: "none", height: `${height}px`, objectFit: "contain" };
  if (provider === "google") return { ...box, width: `${width}px`, marginRight: "10px" };
  return {
    ...box,
    // Apple's artwork comes in three widths. The margin lays it over the button's border.
    width: "auto",
    margin: "-1px 0",
    // Turns Apple's black mark into the opposite of the fill, even where only CSS knows the theme.
    filter: "invert(1)",
    mixBlendMode: "difference",
  };
}

/** One size for both providers, as neither may be less prominent than the other. */
export function providerButtonStyle(provider: Provider, theme: Theme): Style {
  return { ...buttonStyle(LOOKS[provider], theme), width: "240px", maxWidth: "100%" };
}

export function signOutButtonStyle(theme: Theme): Style {
  return { ...buttonStyle(LOOKS.google, theme), padding: "0 20px" };
}

function buttonStyle({ fill, stroke, text, font }: Look, theme: Theme): Style {
  return {
    display: "inline-flex",
    alignItems: "center",
    justifyContent: "center",
    boxSizing: "border-box",
    minHeight: `${BUTTON_HEIGHT_PX}px`,
    padding: "0 12px",
    border: `1px solid ${pickColour(stroke, theme)}`,
    borderRadius: "4px",
    backgroundColor: pickColour(fill, theme),
    color: pickColour(text, theme),
    font,
    textDecoration: "none",
    cursor: "pointer",
    isolation: "isolate",
  };
}

function pickColour([light, dark]: Colours, theme: Theme): string {
  if (theme === "auto") return `light-dark(${light}, ${dark})`;
  return theme === "dark" ? dark : light;
}
