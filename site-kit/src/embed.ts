// The entry of /foyer.js, which the hub serves to sites that have no build step.
import { pageApi } from "./api/page-api.js";
import { askHub } from "./ask-hub.js";
import { fillSlot } from "./embed-view.js";
import { OWN_ROUTES, type Entrance } from "./hub-pages.js";
import { DEFAULT_TIMEOUT_MS } from "./options.js";
import { mayBeSibling } from "./siblings.js";

function findEntrance(): Entrance {
  const script = document.currentScript;
  if (!(script instanceof HTMLScriptElement && script.src))
    throw new Error('Load foyer.js from the hub with a plain <script src="…">, not inline or as a module.');
  const hub = new URL("/", script.src);
  // A host beside the parent domain, or under a rare public suffix, looks like a sibling, hence the attribute.
  return { hub, mapped: "mapped" in script.dataset || !mayBeSibling(location.hostname, hub) };
}

async function fillSlots(entrance: Entrance): Promise<void> {
  const slots = document.querySelectorAll<HTMLElement>("[data-foyer-sign-in]");
  if (slots.length === 0) return;

  const result = await askHub({
    url: entrance.mapped
      ? new URL(`${OWN_ROUTES}api/session`, location.origin)
      : new URL("/api/session", entrance.hub),
    site: location.hostname,
    timeoutMs: DEFAULT_TIMEOUT_MS,
    proof: { credentials: "include" },
  });
  for (const slot of slots) fillSlot(slot, entrance, result);
}

const entrance = findEntrance();
const refresh = (): void => void fillSlots(entrance);

Object.assign(window, { foyerApi: pageApi({ hubOrigin: entrance.hub.origin, mapped: entrance.mapped }) });

if (document.readyState === "loading") document.addEventListener("DOMContentLoaded", refresh);
else refresh();

// The Back button can restore a page from before a sign-in or sign-out.
window.addEventListener("pageshow", (event) => {
  if (event.persisted) refresh();
});
