import { isWithinDomain } from "@/lib/platform/config/domains";

export interface Site {
  name: string;
  /** The page being shown, as the browser sees it. */
  url: URL;
  hub: URL;
  mapped: boolean;
  /** Gives each site its own colour, so that moving between them is easy to see. */
  hue: number;
  neighbours: { name: string; href: string }[];
}

const SAMPLE_HUES = new Map([
  ["studio", 265],
  ["shop", 160],
  ["journal", 25],
  ["links", 335],
]);
const OTHER_HUE = 210;

export function parentDomain(hub: URL): string {
  const labels = hub.hostname.split(".");
  return (labels.length > 2 ? labels.slice(1) : labels).join(".");
}

/** Every host outside the parent domain plays the mapped site, so one that is added to it at the hub just works. */
function isMapped(url: URL, hub: URL): boolean {
  return !isWithinDomain(url.hostname, parentDomain(hub));
}

export function describeSite(url: URL, hub: URL): Site {
  const [label = ""] = url.hostname.replace(/^www\./, "").split(".");
  return {
    name: capitalise(label),
    url,
    hub,
    mapped: isMapped(url, hub),
    hue: SAMPLE_HUES.get(label) ?? OTHER_HUE,
    neighbours: [...SAMPLE_HUES.keys()]
      .filter((other) => other !== label)
      .map((other) => ({ name: capitalise(other), href: neighbourUrl(other, url, hub) })),
  };
}

function neighbourUrl(label: string, current: URL, hub: URL): string {
  const url = new URL(current.origin);
  url.hostname = `${label}.${label === "links" ? "localhost" : parentDomain(hub)}`;
  return url.href;
}

function capitalise(word: string): string {
  return word.charAt(0).toUpperCase() + word.slice(1);
}
