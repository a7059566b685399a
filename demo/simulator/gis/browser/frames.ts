import type { GisMessage, Recipient } from "./types";

/** Runs in a frame: reports its size, and clicks on the elements that carry `data-message`. */
export function connectFrame({ origin, channel }: Recipient): void {
  const content = document.body.firstElementChild;
  if (!content) return;
  const reportSize = (): void => {
    const { width, height } = content.getBoundingClientRect();
    const size = { width: Math.ceil(width), height: Math.ceil(height) };
    if (width > 0) parent.postMessage({ type: "ready", ...size, title: document.title, channel }, origin);
  };
  // Browsers hold observers back in a frame of no size, so the first report cannot wait for one.
  reportSize();
  new ResizeObserver(reportSize).observe(content);
  for (const element of document.querySelectorAll<HTMLElement>("[data-message]")) {
    element.addEventListener("click", () =>
      parent.postMessage({ type: element.dataset.message, channel }, origin),
    );
  }
}

/** Runs in the popup or the One Tap frame. Under COOP `same-origin` there is no opener, and it stays blank. */
export function sendAndClose({ origin, channel }: Recipient, message: GisMessage): void {
  const isPopup = window.parent === window;
  const page = isPopup ? (window.opener as Window | null) : window.parent;
  if (!page) return;
  page.postMessage({ ...message, channel }, origin);
  // A window that vanishes at once makes the click that caused it fail in browser automation.
  if (isPopup) setTimeout(() => window.close(), 150);
}
