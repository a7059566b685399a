import type { Response } from "express";

/** Markup that is safe to send. Anything else placed in an `html` template is escaped. */
export class Html {
  constructor(readonly markup: string) {}
}

type Content = Html | string | number | false | undefined | Content[];

function render(content: Content): string {
  if (content instanceof Html) return content.markup;
  if (Array.isArray(content)) return content.map(render).join("");
  if (content === false || content === undefined) return "";
  return String(content).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

export function html(literals: TemplateStringsArray, ...contents: Content[]): Html {
  return new Html(literals.map((literal, index) => literal + render(contents[index])).join(""));
}

export function styleElement(css: string): Html {
  return new Html(`<style>${css}</style>`);
}

export function sendHtml(response: Response, page: Html): void {
  response.type("html").send(page.markup);
}
