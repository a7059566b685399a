import fc from "fast-check";
import type { Send } from "@/test/client";
import type { Target } from "./targets";

export type Values = Record<string, unknown>;
export interface JunkRequest extends Send {
  path: string;
  /** The server may close the connection before all of it has been sent. */
  isOversized: boolean;
}

const OVERSIZED = 70_000;
const nested = (depth: number) => "[".repeat(depth) + "]".repeat(depth);
const pick = fc.constantFrom;
const rarely = <Value>(value: fc.Arbitrary<Value>, oneIn: number) =>
  fc.oneof({ arbitrary: fc.constant(undefined), weight: oneIn - 1 }, { arbitrary: value, weight: 1 });

const text = fc.oneof(
  pick("", " ", "\0", "a\0b", "\ud800", "x\udfff", "\r\nSet-Cookie: a=b", "😀".repeat(300), "x".repeat(3000)),
  pick(
    "__proto__",
    "constructor",
    "toString",
    "%",
    "_",
    "\\",
    "*",
    "'",
    "{a",
    "<b>",
    "//",
    "https://",
    "İ@ß.ǆ",
  ),
  pick("-1", "0", "1e999", "NaN", "9".repeat(30), "2147483648", "0000-00-00", "0000-01-01", "9999-12-31"),
  pick("00000000-0000-0000-0000-000000000000", "99999999999999_00000000-0000-0000-0000-000000000000"),
  pick("a.b.c", "e30.e30.", "bnVsbA.bnVsbA.AA", "Fe26.2*1*a*b*c**d*e~2", `foyer_at_${"A".repeat(43)}`),
  fc.string({ unit: "binary", maxLength: 12 }),
);

const jsonValue = fc.oneof(
  text,
  pick<unknown[]>(
    null,
    true,
    -1,
    0.5,
    1e308,
    2 ** 53,
    [],
    {},
    [null],
    JSON.parse(nested(19)),
    JSON.parse(nested(50)),
  ),
  text.map((value) => [value]),
  fc.tuple(text, text).map((entry) => Object.fromEntries([entry])),
  fc.jsonValue({ maxDepth: 3 }),
);

const encode = (value: unknown) => encodeURIComponent(String(value).toWellFormed());
const encoded = fc.oneof(
  { arbitrary: text.map(encode), weight: 4 },
  {
    arbitrary: pick(
      "%",
      "%zz",
      "%c0%80",
      "%ed%a0%80",
      "%2500",
      "%25",
      "%2f",
      "..",
      "\xff",
      "a&a=b",
      "[]",
      "\\",
    ),
    weight: 1,
  },
);

const rawBody = pick<(string | Buffer)[]>(
  ...["", "null", "[]", "1e999", '"a"', "{", '{"__proto__":{"a":1}}', '{"graceSeconds":1e999}', "%=%&&=="],
  ...[
    nested(30_000),
    '{"a":'.repeat(5000) + "1" + "}".repeat(5000),
    "a=1&".repeat(10_000),
    "--x\r\n\r\n--x--",
  ],
  '--x\r\nContent-Disposition: form-data; name="avatar"; filename="a"\r\n\r\n\x89PNG\r\n--x--\r\n',
  ...["x".repeat(OVERSIZED), "x".repeat(20 * OVERSIZED), Buffer.from([0xff, 0xfe, 0, 0x80])],
);

const HEADERS: Record<string, string[]> = {
  accept: ["text/x-component", ";;;"],
  "accept-encoding": ["identity;q=0, *;q=0"],
  "accept-language": ["*;q=x", "__proto__", "de-".repeat(500)],
  authorization: ["Bearer", "Bearer \xff", "Basic %", `Bearer foyer_sk_${"A".repeat(43)}`],
  "content-encoding": ["gzip"],
  "content-type": [
    "",
    "multipart/form-data",
    "multipart/form-data; boundary=x",
    "text/plain; charset=utf-16",
  ],
  "if-match": ['"other"'],
  "if-unmodified-since": ["Thu, 01 Jan 1970 00:00:01 GMT"],
  range: ["bytes=99999999-", "bytes=a"],
  origin: ["null", "https://", "\xff", "https://[::"],
  referer: ["%", "https://[::"],
  "user-agent": ["", "\xff".repeat(2000)],
  "x-csrf-token": ["\xff"],
  "x-forwarded-for": ["", "not an address", ",,,"],
  "x-forwarded-host": ["", "[::", "a b", "__proto__", "example.test:99999"],
  "x-forwarded-proto": ["", "x y", "https,http"],
  "x-forwarded-uri": ["%", "//", "\xff"],
  host: ["[::", "a b", "%", "__proto__", "example.test:99999", "shop.example.test"],
  rsc: ["1", "x"],
  "next-action": ["", "x", "0".repeat(42)],
  "next-router-state-tree": ["%", "[]", "{}"],
  "next-router-prefetch": ["1", "2"],
  "next-router-segment-prefetch": ["/_tree", "%"],
  "next-resume": ["1"],
  "next-url": ["%"],
  "x-nextjs-data": ["1"],
  "x-middleware-prefetch": ["1"],
  "x-matched-path": ["%"],
  "x-padding": ["x".repeat(OVERSIZED)],
};
const headers = fc
  .array(pick(...Object.entries(HEADERS).flatMap(([name, values]) => values.map((value) => [name, value]))), {
    maxLength: 4,
  })
  .map((entries) => Object.fromEntries(entries) as Record<string, string>);

const COOKIES = ["hub", "site", "browser.a", "language", "form", "hops", "signed-out", "recovery-codes"];
const cookie = fc
  .tuple(
    pick("__Secure-foyer-session", "__proto__", "", ...COOKIES.map((name) => `__Host-foyer-${name}`)),
    encoded,
  )
  .map((pair) => pair.join("="));

/** Mostly sound values with a few bad ones among them, so that a request gets past the first check. */
function spoiled<Junk>(
  sound: Values,
  junk: fc.Arbitrary<Junk>,
  write: (value: unknown) => unknown,
  oneIn: number,
) {
  const fields = Object.entries(sound).map(([name, value]) => [
    name,
    rarely(junk, oneIn).map((bad) => (bad === undefined ? write(value) : bad)),
  ]);
  return fc.record(Object.fromEntries(fields)) as fc.Arbitrary<Values>;
}

const urlEncoded = (sound: Values) =>
  spoiled(sound, encoded, encode, 4).map((fields) =>
    Object.entries(fields)
      .map((pair) => pair.join("="))
      .join("&"),
  );

/** `sound` has a working value for each field and placeholder, and `own` the caller's real headers. */
export function junkRequest(
  target: Target,
  sound: Values,
  own: Record<string, string>,
): fc.Arbitrary<JunkRequest> {
  const jsonFields = target.fields
    ? Object.fromEntries(target.fields.map((name) => [name, { a: 1 }]))
    : sound;
  const body =
    target.encoding === "json"
      ? spoiled(jsonFields, jsonValue, (value) => value, target.fields ? 2 : 3).map((value) =>
          JSON.stringify(value),
        )
      : urlEncoded(sound);
  const placeholders = [...target.path.matchAll(/\{(\w+)\}/g)].map(([, name]) => [name, sound[name!] ?? "x"]);
  return fc
    .record({
      segments: spoiled(Object.fromEntries(placeholders), encoded, encode, 4),
      query: urlEncoded(sound),
      body,
      raw: rarely(rawBody, 5),
      isChunked: fc.boolean(),
      method: rarely(pick("HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS", "TRACE", "PROPFIND"), 8),
      headers: rarely(headers, 3),
      cookie: rarely(cookie, 4),
    })
    .map(({ method = target.method, ...made }) => {
      const hasBody = made.raw !== undefined || !["GET", "HEAD"].includes(method);
      const body = hasBody ? Buffer.from(made.raw ?? made.body) : undefined;
      const path = target.path.replace(/\{(\w+)\}/g, (_, name) => String(made.segments[name]));
      return {
        path: target.method === "GET" ? `${path}?${made.query}` : path,
        method,
        body,
        isOversized: (body?.length ?? 0) >= OVERSIZED || "x-padding" in (made.headers ?? {}),
        headers: {
          ...own,
          // A server that closes with a body unread resets the connection, and that can overtake its answer.
          connection: "keep-alive",
          ...(body &&
            (made.isChunked ? { "transfer-encoding": "chunked" } : { "content-length": `${body.length}` })),
          "content-type":
            target.encoding === "json" ? "application/json" : "application/x-www-form-urlencoded",
          cookie: [made.cookie, own.cookie].filter(Boolean).join("; "),
          ...made.headers,
        },
      };
    });
}
