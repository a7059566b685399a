import { type Html, html, styleElement } from "./html";

const pageCss = `
:root { color-scheme: light dark; --page: #f3f4f6; --card: #fff; --text: #1b1f27; --muted: #555d6b;
  --line: #dcdfe5; --edge: #7b8391; --accent: #1d4fd7; --hover: #eef2fd; --danger: #b3261e;
  --notice: #fff3cd; --notice-text: #5c4300; }
@media (prefers-color-scheme: dark) {
  :root { --page: #111318; --card: #1b1e25; --text: #e9ebf0; --muted: #a7aebb; --line: #343944;
    --edge: #848c9b; --accent: #9db8ff; --hover: #252b3a; --danger: #ffb4ab;
    --notice: #3b3012; --notice-text: #ffe29a; }
}
* { box-sizing: border-box; }
body { margin: 0; background: var(--page); color: var(--text); font: 15px/1.45 system-ui, sans-serif;
  overflow-wrap: anywhere; }
header { padding: 8px 16px; background: var(--notice); color: var(--notice-text); font-size: 13px;
  text-align: center; }
main { width: min(100% - 24px, 30rem); margin: 20px auto; padding: 24px; background: var(--card);
  border: 1px solid var(--line); border-radius: 14px; }
main.wide { width: min(100% - 24px, 50rem); }
h1 { margin: 0 0 4px; font-size: 22px; font-weight: 600; }
h2 { margin: 24px 0 8px; font-size: 16px; font-weight: 600; }
p { margin: 0 0 12px; }
a { color: var(--accent); }
:focus-visible { outline: 2px solid var(--accent); outline-offset: 2px; }
button, input, select { min-height: 38px; padding: 6px 12px; border: 1px solid var(--edge);
  border-radius: 8px; background: var(--card); color: inherit; font: inherit; }
button { color: var(--accent); font-weight: 600; cursor: pointer; }
button:hover { background: var(--hover); }
.muted { color: var(--muted); }
.error { margin-top: 6px; color: var(--danger); }
.row { display: flex; flex-wrap: wrap; align-items: center; gap: 8px; }
.row > .grow { flex: 1 1 11rem; min-width: 0; }
.list { margin: 0; padding: 0; list-style: none; border-top: 1px solid var(--line); }
.list > li { position: relative; padding: 8px; border-bottom: 1px solid var(--line); }
.list p { margin: 0; color: var(--muted); font-size: 13px; }
.list > li:has(.pick):hover { background: var(--hover); }
.pick { display: block; min-height: 24px; padding: 0; border: 0; border-radius: 2px; background: none;
  font-weight: 600; text-align: left; text-decoration: none; }
.pick::after { content: ""; position: absolute; inset: 0; }
.actions { margin-top: 20px; }
`;

interface Page {
  title: string;
  body: Html;
  css?: string;
  language?: string;
}

export function htmlDocument({ title, body, css = "", language = "en" }: Page): Html {
  return html`<!doctype html>
    <html lang="${language}">
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <link rel="icon" href="data:," />
        <title>${title}</title>
        ${styleElement(css)}
      </head>
      <body>
        ${body}
      </body>
    </html>`;
}

/** A centred card under a notice that says the page belongs to the demo. */
export function cardPage(page: Page & { notice: string; wide?: boolean }): Html {
  return htmlDocument({
    title: page.title,
    css: pageCss + (page.css ?? ""),
    body: html`<header>${page.notice}</header>
      <main class="${page.wide && "wide"}">${page.body}</main>`,
  });
}
