import type { OAuthError } from "../oauth";
import type { Provider } from "../options";
import { type Html, html } from "./html";
import { providerNames, simulatorNotice } from "./labels";
import { cardPage } from "./layout";
import { scriptElement } from "./script";

function submitForm(): void {
  document.querySelector("form")?.submit();
}

/** Makes the browser POST to the client from the simulator's site, so that Lax cookies stay behind. */
export function formPostPage(provider: Provider, url: string, form: Record<string, string>): Html {
  const fields = Object.entries(form).map(
    ([name, value]) => html`<input type="hidden" name="${name}" value="${value}" />`,
  );
  return cardPage({
    title: `Returning · ${providerNames[provider]} simulator`,
    notice: simulatorNotice(provider),
    body: html`<h1>Returning to ${new URL(url).host}</h1>
      <form method="post" action="${url}" class="actions">${fields}<button>Continue</button></form>
      ${scriptElement(submitForm)}`,
  });
}

export function errorPage({ status, code, message }: OAuthError): Html {
  return cardPage({
    title: `${code} · Sign-in simulator`,
    notice: simulatorNotice(),
    body: html`<h1>Error ${status}: ${code}</h1>
      <p>${message}</p>`,
  });
}
