type ReadHeader = (name: string) => string | null | undefined;

const PAGE_DESTINATIONS = new Set(["document", "iframe", "frame"]);

/**
 * What the browser says that a request is for. A `subresource` is a script's call, an image and the like, which
 * cannot show a sign-in. Programs and old browsers say nothing.
 */
export function requestPurpose(header: ReadHeader): "navigation" | "subresource" | "unknown" {
  const [mode, destination] = [header("sec-fetch-mode"), header("sec-fetch-dest")];
  // Node's fetch sends "cors" with every request, and none of the others.
  const isSilent = !mode || (mode === "cors" && !header("sec-fetch-site"));
  if (isSilent && !destination) return "unknown";
  const isNavigation = mode
    ? // A navigation that a service worker passes on can lose its mode, but keeps this header.
      mode === "navigate" || (mode === "same-origin" && header("upgrade-insecure-requests") === "1")
    : PAGE_DESTINATIONS.has(destination ?? "");
  return isNavigation ? "navigation" : "subresource";
}

/** Whether a person will look at the answer. */
export function wantsPage(header: ReadHeader): boolean {
  const purpose = requestPurpose(header);
  return purpose === "unknown" ? Boolean(header("accept")?.includes("text/html")) : purpose === "navigation";
}
