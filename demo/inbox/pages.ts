import { type Html, html } from "../simulator/views/html";
import { cardPage } from "../simulator/views/layout";
import type { Mail } from "./mail-store";

const css = `
form { margin: 12px 0 16px; }
dl { display: grid; grid-template-columns: max-content 1fr; gap: 2px 12px; margin: 12px 0 0; }
dt { color: var(--muted); }
dd { margin: 0; }
iframe { width: 100%; height: 26rem; border: 1px solid var(--line); border-radius: 8px; background: #fff;
  color-scheme: light; }
.text { padding: 12px; border-radius: 8px; background: var(--page); white-space: pre-wrap;
  font: 13px/1.5 ui-monospace, monospace; }`;

// No scripts and no forms; a click may only follow a link.
const sandbox = "allow-top-navigation-by-user-activation allow-popups allow-popups-to-escape-sandbox";

function inboxPage(title: string, body: Html): Html {
  const notice = "This is the demo's inbox. Mail that arrives here is delivered nowhere else.";
  return cardPage({ title, body, notice, css, wide: true });
}

function subjectOf(mail: Mail): string {
  return mail.subject || "(no subject)";
}

function receivedAt({ date }: Mail): Html {
  const text = new Date(date).toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "medium" });
  return html`<time datetime="${date}">${text}</time>`;
}

function linkify(text: string): (Html | string)[] {
  // With a capturing group, `split` puts the URLs at the odd positions.
  const parts = text.split(/(https?:\/\/[^\s<>"]*[^\s<>".,;:!?)\]])/);
  return parts.map((part, index) => (index % 2 === 1 ? html`<a href="${part}">${part}</a>` : part));
}

function mailItem(mail: Mail): Html {
  return html`<li>
    <a class="pick" href="/messages/${mail.id}">${subjectOf(mail)}</a>
    <p>To ${mail.recipients.join(", ")} · ${receivedAt(mail)}</p>
  </li>`;
}

export function listPage(mails: Mail[], address: string): Html {
  const list = html`<ul class="list">
    ${mails.map(mailItem)}
  </ul>`;
  const empty = html`<p class="muted">No mail yet. Sign up at the hub, then refresh.</p>`;
  return inboxPage(
    "Demo inbox",
    html`<h1>Inbox</h1>
      <form class="row" role="search">
        <label for="to">Recipient</label>
        <input class="grow" id="to" name="to" type="search" placeholder="Everyone" value="${address}" />
        <button>Refresh</button>
      </form>
      ${mails.length > 0 ? list : empty}`,
  );
}

export function mailPage(mail: Mail): Html {
  const framed = `<base target="_top">${mail.html}`;
  const htmlPart = html`<h2>HTML</h2>
    <iframe title="HTML part" sandbox="${sandbox}" srcdoc="${framed}"></iframe>`;
  const textPart = html`<h2>Text</h2>
    <pre class="text">${linkify(mail.text)}</pre>`;
  return inboxPage(
    `${subjectOf(mail)} · Demo inbox`,
    html`<p><a href="/">Back to the inbox</a></p>
      <h1>${subjectOf(mail)}</h1>
      <dl>
        <dt>From</dt>
        <dd>${mail.from}</dd>
        <dt>To</dt>
        <dd>${mail.recipients.join(", ")}</dd>
        <dt>Received</dt>
        <dd>${receivedAt(mail)}</dd>
      </dl>
      ${mail.html !== "" && htmlPart} ${mail.text !== "" && textPart}`,
  );
}

export function notFoundPage(): Html {
  return inboxPage(
    "Not found · Demo inbox",
    html`<h1>No such mail</h1>
      <p><a href="/">Back to the inbox</a></p>`,
  );
}
