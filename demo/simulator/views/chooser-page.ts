import type { Provider } from "../options";
import { type Persona, personaLabel, personas } from "../personas";
import { type Html, html } from "./html";
import { providerNames, simulatorNotice } from "./labels";
import { cardPage } from "./layout";

function personaItem(persona: Persona): Html {
  const descriptionId = `about-${persona.id}`;
  return html`<li>
    <button class="pick" name="persona" value="${persona.id}" aria-describedby="${descriptionId}">
      ${personaLabel(persona)}
    </button>
    <p id="${descriptionId}">${persona.description}</p>
  </li>`;
}

function otherAccountForm(rejectedEmail: string | undefined): Html {
  const isRejected = rejectedEmail !== undefined;
  return html`<form method="post" aria-labelledby="other-account">
    <h2 id="other-account">Use another account</h2>
    <label for="email">Email</label>
    <div class="row">
      <input
        class="grow"
        id="email"
        name="email"
        type="email"
        autocomplete="off"
        required
        value="${rejectedEmail}"
        ${isRejected && html`aria-invalid="true" aria-describedby="problem" autofocus`}
      />
      <button>Use this account</button>
    </div>
    ${isRejected && html`<p class="error" id="problem">Enter one address, such as kim@example.com.</p>`}
  </form>`;
}

export function chooserPage(provider: Provider, rejectedEmail?: string): Html {
  return cardPage({
    title: `Choose an account · ${providerNames[provider]} simulator`,
    notice: simulatorNotice(provider),
    body: html`<h1>Choose an account</h1>
      <p class="muted">Test personas of the ${providerNames[provider]} simulator</p>
      <form method="post">
        <ul class="list">
          ${personas[provider].map(personaItem)}
        </ul>
      </form>
      ${otherAccountForm(rejectedEmail)}
      <form method="post" class="actions"><button name="cancel" value="1">Cancel</button></form>`,
  });
}
