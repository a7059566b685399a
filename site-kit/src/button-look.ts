/** `auto` follows the page's CSS `color-scheme`. */
export type Theme = "light" | "dark" | "auto";

/** Camel-cased CSS with units, which suits both React's `style` and the CSSOM. */
export type Style = Readonly<Record<string, string>>;

type Colours = readonly [light: string, dark: string];

export interface Look {
  fill: Colours;
  stroke: Colours;
  text: Colours;
  font: string;
  /** Whatever else differs from the other buttons. */
  style?: Style;
}

/** Its greys are neutral enough for the buttons that have no brand, too. */
export const GOOGLE_LOOK: Look = {
  fill: ["#ffffff", "#131314"],
  stroke: ["#747775", "#8e918f"],
  text: ["#1f1f1f", "#e3e3e3"],
  font: "500 14px/20px 'Google Sans', Roboto, system-ui, sans-serif",
};

export const BUTTON_HEIGHT_PX = 40;

/** One size for all providers, as Google and Apple allow no other button to be more prominent. */
export function providerButtonStyle(look: Look, theme: Theme): Style {
  return { ...buttonStyle(look, theme), width: "240px", maxWidth: "100%", ...look.style };
}

export function signOutButtonStyle(theme: Theme): Style {
  return { ...buttonStyle(GOOGLE_LOOK, theme), padding: "0 20px" };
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
