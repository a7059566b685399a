import fc from "fast-check";

/** None of these is inside the network of example.test. */
export const HOSTILE_RETURN_URLS = [
  "https://evil.test/",
  "//evil.test",
  "///evil.test",
  "/\\evil.test",
  "\\/evil.test",
  "/\t/evil.test",
  "/a\r\nSet-Cookie: x=1",
  " https://evil.test",
  "https:evil.test",
  "https:///evil.test",
  "https://example.test@evil.test/",
  "https://user:secret@shop.example.test/",
  "https://evil.test\\@example.test/",
  "https://evil.test\\.example.test/",
  "https://evil.test#.example.test/",
  "https://evil.test?.example.test/",
  "https://evil.test%2F.example.test/",
  "https://evil.test／.example.test/",
  "https://evilexample.test/",
  "https://example.test.evil.test/",
  "https://example.test。evil.test/",
  "https://exаmple.test/",
  "https://.example.test/",
  "https://*.example.test/",
  "http://shop.example.test/",
  "javascript://example.test/%0aalert(1)",
  "data:text/html,x",
  "blob:https://example.test/x",
  "account",
];

const piece = fc.oneof(
  fc.constantFrom(
    "example.test",
    ".example.test",
    "shop",
    "evil.test",
    "127.0.0.1",
    "[::1]",
    ":443",
    ":8443",
  ),
  fc.constantFrom(..."/\\@:.?#&;* \t\n\0。／＠\u00ad", "//", "..", "%2f", "%5c", "%2e", "%00", "%40"),
  fc.string({ unit: "binary", maxLength: 2 }),
);

/** Text built from the parts on which URL parsers disagree. */
export const urlLikeText = fc
  .tuple(
    fc.constantFrom("", "/", "//", "https://", "https:", "http://", "HTTPS://", "https://shop.example.test"),
    fc.array(piece, { maxLength: 7 }),
  )
  .map(([opening, pieces]) => opening + pieces.join(""));
