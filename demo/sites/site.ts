export interface Site {
  name: string;
  /** The page being shown, as the browser sees it. */
  url: URL;
  hub: URL;
  /** Gives each site its own colour, so that moving between them is easy to see. */
  hue: number;
  neighbours: { name: string; href: string }[];
}

const SAMPLE_HUES = new Map([
  ["studio", 265],
  ["shop", 160],
  ["journal", 25],
]);
const OTHER_HUE = 210;

export function describeSite(url: URL, hub: URL): Site {
  const [label = ""] = url.hostname.split(".");
  return {
    name: capitalise(label),
    url,
    hub,
    hue: SAMPLE_HUES.get(label) ?? OTHER_HUE,
    neighbours: [...SAMPLE_HUES.keys()]
      .filter((other) => other !== label)
      .map((other) => ({ name: capitalise(other), href: siblingUrl(other, url, hub) })),
  };
}

function siblingUrl(label: string, current: URL, hub: URL): string {
  const hubLabels = hub.hostname.split(".");
  const parentLabels = hubLabels.length > 2 ? hubLabels.slice(1) : hubLabels;
  const url = new URL(current.origin);
  url.hostname = [label, ...parentLabels].join(".");
  return url.href;
}

function capitalise(word: string): string {
  return word.charAt(0).toUpperCase() + word.slice(1);
}
