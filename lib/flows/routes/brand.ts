import { readFile } from "node:fs/promises";
import path from "node:path";
import { iconSvg } from "@/lib/domain/providers/provider";
import { providers } from "@/lib/domain/providers/registry";
import { config } from "@/lib/platform/config/config";
import { FoyerError } from "@/lib/platform/http/errors";

/** An open door, in the network's colour. */
function defaultLogo(): string {
  const tile = `<rect width="32" height="32" rx="8" fill="${config().FOYER_ACCENT_COLOR}"/>`;
  const door = `<path d="M10 25V14a6 6 0 0 1 12 0v11z" fill="#fff"/><circle cx="18.5" cy="18" r="1.2" opacity=".6"/>`;
  return iconSvg({ width: 32, height: 32, body: tile + door });
}

/** A file in FOYER_BRAND_DIR replaces the logo, or by a provider's id each of that provider's marks. */
export async function answerMark(name: string): Promise<Response> {
  const provider = providers().find(({ marks }) => Object.hasOwn(marks, name));
  const builtIn = name === "logo.svg" ? defaultLogo : provider?.marks[name];
  if (!builtIn) throw new FoyerError("NOT_FOUND");
  const folder = config().FOYER_BRAND_DIR;
  const file = provider ? `${provider.id}.svg` : name;
  const own =
    folder &&
    (await readFile(path.join(/* turbopackIgnore: true */ folder, file), "utf8").catch(() => undefined));
  return new Response(own || builtIn(), {
    headers: {
      "content-type": "image/svg+xml",
      "cache-control": "public, max-age=3600",
      "content-security-policy": "default-src 'none'; style-src 'unsafe-inline'; img-src data:; sandbox",
    },
  });
}

/** Black or white, whichever is easier to read on the accent colour (WCAG's relative luminance). */
export function textOnAccent(): string {
  const [red = 0, green = 0, blue = 0] = Array.from(
    Buffer.from(config().FOYER_ACCENT_COLOR.slice(1), "hex"),
    (byte) => (byte <= 10 ? byte / 3294.6 : ((byte / 255 + 0.055) / 1.055) ** 2.4),
  );
  return 0.2126 * red + 0.7152 * green + 0.0722 * blue > 0.179 ? "#000" : "#fff";
}
