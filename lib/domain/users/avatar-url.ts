const MAX_LENGTH = 2048;

/** Sites put this into `src` and `href` attributes, so nothing but https will do. */
export function parseAvatarUrl(text: string | undefined): string | undefined {
  const url = text ? URL.parse(text) : null;
  return url?.protocol === "https:" && !url.username && url.href.length <= MAX_LENGTH ? url.href : undefined;
}
