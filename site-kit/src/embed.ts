// The entry of /foyer.js, which the hub serves to sites that have no build step.
import { askHub } from "./ask-hub.js";
import { fillSlot } from "./embed-view.js";
import { DEFAULT_TIMEOUT_MS } from "./options.js";

function findHub(): URL {
  const script = document.currentScript;
  if (script instanceof HTMLScriptElement && script.src) return new URL("/", script.src);
  throw new Error('Load foyer.js from the hub with a plain <script src="…">, not inline or as a module.');
}

async function fillSlots(hub: URL): Promise<void> {
  const slots = document.querySelectorAll<HTMLElement>("[data-foyer-sign-in]");
  if (slots.length === 0) return;

  const result = await askHub({
    hub,
    siteHostname: location.hostname,
    timeoutMs: DEFAULT_TIMEOUT_MS,
    proof: { credentials: "include" },
  });
  for (const slot of slots) fillSlot(slot, hub, result);
}

const hub = findHub();
const refresh = (): void => void fillSlots(hub);

if (document.readyState === "loading") document.addEventListener("DOMContentLoaded", refresh);
else refresh();

// The Back button can restore a page from before a sign-in or sign-out.
window.addEventListener("pageshow", (event) => {
  if (event.persisted) refresh();
});
