import { withReturnTo } from "./hub-pages.js";

/** `pushState` fires no event, so the URL is read again just before each way of using the element. */
const EVENTS_BEFORE_USE = ["pointerdown", "focusin", "contextmenu", "click", "submit"];

/** Keeps a link or form pointed at a hub page that returns to the browser's URL. Returns how to stop. */
export function followLocation(
  element: HTMLAnchorElement | HTMLFormElement,
  hubPage: URL | string,
): () => void {
  const attribute = element instanceof HTMLFormElement ? "action" : "href";
  const update = (): void => element.setAttribute(attribute, withReturnTo(hubPage, location.href));

  update();
  for (const type of EVENTS_BEFORE_USE) element.addEventListener(type, update);
  return () => {
    for (const type of EVENTS_BEFORE_USE) element.removeEventListener(type, update);
  };
}
