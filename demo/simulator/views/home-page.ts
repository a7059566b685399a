import { type Endpoint, endpoints, faultModes, type Faults } from "../faults";
import type { Provider } from "../options";
import { personaLabel, personas } from "../personas";
import { type Html, html } from "./html";
import { providerNames, simulatorNotice } from "./labels";
import { cardPage } from "./layout";

function personaList(provider: Provider): Html {
  const items = personas[provider].map(
    (persona) =>
      html`<li>
        <strong>${personaLabel(persona)}</strong>
        <p>${persona.description}</p>
      </li>`,
  );
  return html`<h2>${providerNames[provider]} test personas</h2>
    <ul class="list">
      ${items}
    </ul>`;
}

function faultSwitch(faults: Faults, endpoint: Endpoint): Html {
  const options = faultModes.map(
    (mode) => html`<option ${mode === faults.modeOf(endpoint) && "selected"}>${mode}</option>`,
  );
  return html`<li>
    <form method="post" action="/faults" class="row">
      <input type="hidden" name="endpoint" value="${endpoint}" />
      <label class="grow" for="${endpoint}">${endpoint}</label>
      <select id="${endpoint}" name="mode">
        ${options}
      </select>
      <button aria-label="Set ${endpoint}">Set</button>
    </form>
  </li>`;
}

export function homePage(faults: Faults, offered: Provider[]): Html {
  const switches = endpoints.filter((endpoint) => offered.some((provider) => endpoint.startsWith(provider)));
  return cardPage({
    title: "Sign-in simulator",
    notice: simulatorNotice(),
    wide: true,
    body: html`<h1>Sign-in simulator</h1>
      <p>
        It stands in for Google, Apple, Microsoft and GitHub, so that Foyer's demo and tests run offline. It
        signs real tokens with keys of its own, and the hub verifies them with its production code.
      </p>
      <h2>Fault switches</h2>
      <p class="muted">
        Make an endpoint answer 500, answer nothing, or answer late, and watch the hub cope.
      </p>
      <ul class="list">
        ${switches.map((endpoint) => faultSwitch(faults, endpoint))}
      </ul>
      ${offered.map(personaList)}`,
  });
}
