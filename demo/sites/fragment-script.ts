/** A server never sees the URL's fragment, and these pages are not hydrated, so the browser adds it. */
export const FRAGMENT_SCRIPT = `
function returnToThisUrl() {
  for (const element of document.querySelectorAll(".actions a, .actions form")) {
    const attribute = element.matches("form") ? "action" : "href";
    const target = new URL(element.getAttribute(attribute), location.href);
    target.searchParams.set("return_to", location.href);
    element.setAttribute(attribute, target);
  }
}
addEventListener("hashchange", returnToThisUrl);
if (location.hash) returnToThisUrl();
`;
