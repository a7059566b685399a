/**
 * Runs in the browser. @react-oauth/google hard-codes Google's script URL, so the demo swaps it
 * as it is assigned to a script element, before any request is made.
 */
export function redirectGisScript(simulatorOrigin: string): void {
  const installed = Symbol.for("foyer.simulator.loader");
  const prototype = HTMLScriptElement.prototype;
  const original = Object.getOwnPropertyDescriptor(prototype, "src");
  if (installed in prototype) return;

  const googleScript = /^https:\/\/accounts\.google\.com(?=\/gsi\/client(\?|$))/;
  Object.defineProperty(prototype, installed, { value: true });
  Object.defineProperty(prototype, "src", {
    ...original,
    set(this: HTMLScriptElement, url: unknown) {
      original?.set?.call(this, typeof url === "string" ? url.replace(googleScript, simulatorOrigin) : url);
    },
  });
}
