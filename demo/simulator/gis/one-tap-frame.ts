import { type Persona, personaLabel } from "../personas";
import { type Html, html } from "../views/html";
import { htmlDocument } from "../views/layout";
import { scriptElement } from "../views/script";
import { connectFrame } from "./browser/frames";
import type { Recipient } from "./browser/types";
import type { Texts } from "./texts";

const css = `
* { box-sizing: border-box; }
body { margin: 0; overflow: hidden; color: #1f1f1f; font: 14px/1.4 system-ui, sans-serif; }
section { width: 320px; padding: 10px; }
form { padding: 8px 16px 16px; border: 1px solid #c4c7c5; border-radius: 12px; background: #fff;
  box-shadow: 0 2px 6px rgb(0 0 0 / 0.2); }
div { display: flex; align-items: center; justify-content: space-between; color: #555d6b; font-size: 13px; }
p { margin: 4px 0 12px; overflow-wrap: anywhere; font-weight: 600; }
button { border: 0; font: inherit; cursor: pointer; }
.close { width: 32px; height: 32px; margin-right: -8px; background: none; color: inherit; font-size: 20px; }
.continue { width: 100%; min-height: 36px; border-radius: 18px; background: #0b57d0; color: #fff; }`;

export function oneTapFrame(recipient: Recipient, persona: Persona, texts: Texts): Html {
  const { given_name: givenName } = persona.claims;
  const name = typeof givenName === "string" ? givenName : personaLabel(persona);
  return htmlDocument({
    title: texts.promptTitle,
    language: texts.language,
    css,
    body: html`<section aria-labelledby="heading">
        <form method="post">
          <div>
            <span id="heading">${texts.promptHeading}</span>
            <button class="close" type="button" data-message="close" aria-label="${texts.close}">×</button>
          </div>
          <p>${personaLabel(persona)}</p>
          <button class="continue">${texts.continueAs} ${name}</button>
        </form>
      </section>
      ${scriptElement(connectFrame, recipient)}`,
  });
}
