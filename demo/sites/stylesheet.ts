export function stylesheet(hue: number): string {
  return `
:root {
  color-scheme: light dark;
  --page: light-dark(hsl(${hue} 30% 98%), hsl(${hue} 12% 8%));
  --card: light-dark(#fff, hsl(${hue} 10% 12%));
  --line: light-dark(hsl(${hue} 16% 88%), hsl(${hue} 8% 23%));
  --text: light-dark(hsl(${hue} 18% 12%), hsl(${hue} 14% 93%));
  --muted: light-dark(hsl(${hue} 7% 36%), hsl(${hue} 8% 70%));
  --accent: light-dark(hsl(${hue} 62% 29%), hsl(${hue} 65% 76%));
}
* { box-sizing: border-box; }
body {
  display: flex; flex-direction: column; min-height: 100dvh; max-width: 40rem; margin: 0 auto; padding: 0 1rem;
  background: var(--page); color: var(--text); font: 1rem/1.5 system-ui, sans-serif; overflow-wrap: anywhere;
}
h1, h2, p { margin: 0; }
a { color: var(--accent); text-underline-offset: 0.25em; }
:focus-visible { outline: 2px solid var(--accent); outline-offset: 2px; }

header, footer {
  display: flex; flex-wrap: wrap; align-items: center; justify-content: space-between;
  gap: 0.25rem 1.5rem; padding: 1rem 0;
}
header { border-bottom: 1px solid var(--line); }
footer { border-top: 1px solid var(--line); color: var(--muted); font-size: 0.875rem; }
nav { display: flex; flex-wrap: wrap; gap: 0 1.25rem; font-size: 0.875rem; }
nav a { padding: 0.5rem 0; }
header a:not(:hover, [aria-current]) { color: var(--muted); text-decoration: none; }
.brand { color: var(--accent); font-size: 1.125rem; font-weight: 650; }
.badge {
  margin-left: 0.375rem; padding: 0.125rem 0.625rem; border: 1px solid var(--line); border-radius: 1rem;
  color: var(--muted); font-size: 0.75rem; font-weight: 500; vertical-align: middle; white-space: nowrap;
}

main { flex: 1; padding: clamp(2rem, 10vh, 5rem) 0 3rem; }
h1 { font-size: clamp(1.75rem, 6vw, 2.5rem); line-height: 1.2; letter-spacing: -0.02em; }
h2 { margin-bottom: 0.25rem; font-size: 1.125rem; }
.lead { margin: 0.5rem 0 2rem; color: var(--muted); }
.card { padding: clamp(1.25rem, 5vw, 2rem); border: 1px solid var(--line); border-radius: 12px; background: var(--card); }
.email { color: var(--accent); font-size: 1.25rem; }
dl { display: grid; grid-template-columns: max-content 1fr; gap: 0.25rem 1rem; margin: 1rem 0 0; font-size: 0.875rem; }
dt { color: var(--muted); }
dd { margin: 0; }
.standing { margin-top: 1rem; color: var(--muted); font-size: 0.875rem; }
.actions { display: flex; flex-wrap: wrap; gap: 12px; margin-top: 1.25rem; }
.address { margin-top: 1.5rem; padding-top: 1rem; border-top: 1px solid var(--line); color: var(--muted); font-size: 0.875rem; }
code { font: 0.8125rem ui-monospace, monospace; }

[data-foyer-sign-in] { min-height: 40px; }
/* Held back for a moment, so that it does not flash while the hub's script loads. */
.fallback { animation: held-back 2s; }
@keyframes held-back { from, to { visibility: hidden; } }
`;
}
