import { Html } from "./html";

function argumentSource(value: unknown): string {
  if (typeof value === "function") return value.toString();
  // Escaped so that a value cannot close the script element it is placed in.
  return JSON.stringify(value).replaceAll("<", "\\u003c");
}

/**
 * Source text that calls `main` in a browser. It and any function among its arguments are sent as
 * their own source, so they may use only their parameters and the browser's globals.
 */
export function browserScript<Args extends unknown[]>(main: (...args: Args) => void, ...args: Args): string {
  // tsx, and esbuild with keepNames, wrap inner functions in calls to `__name`.
  const prelude = `"use strict"; const __name = (target) => target;`;
  return `(() => { ${prelude}\n(${main.toString()})(${args.map(argumentSource).join(",\n")});\n})();\n`;
}

export function scriptElement<Args extends unknown[]>(main: (...args: Args) => void, ...args: Args): Html {
  return new Html(`<script>${browserScript(main, ...args)}</script>`);
}
