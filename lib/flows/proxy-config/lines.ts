/** Text, or lists of it. What is false or missing is left out. */
export type Lines = string | false | undefined | Lines[];

function flatten(lines: Lines): string[] {
  if (Array.isArray(lines)) return lines.flatMap(flatten);
  return typeof lines === "string" ? [lines] : [];
}

export function indented(lines: Lines, width = 4): string[] {
  return flatten(lines).map((line) => line && " ".repeat(width) + line);
}

export function braces(head: string, lines: Lines): string[] {
  return [`${head} {`, ...indented(lines), "}"];
}

export function paragraphs(parts: Lines[]): string {
  return parts.map((part) => flatten(part).join("\n")).join("\n\n");
}
