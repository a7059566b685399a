// PostgreSQL's two ways of writing a connection, read as psql reads them. `URL` and the driver's parser refuse
// several of its forms, and misread others in silence.

/** Completes a sentence that begins with the setting's name, and never repeats a value. */
export class AddressError extends Error {}

export type Parameters = Partial<Record<string, string>>;

const ENCODE = "Percent-encode any @ : / ? # or % in the user and the password.";

export function readConnectionString(text: string): Parameters {
  const [scheme] = /^postgres(ql)?:\/\//i.exec(text) ?? [];
  if (scheme) return readUrl(text.slice(scheme.length));
  if (/^\w+\s*=/.test(text)) return readPairs(text);
  const wrapped = /^(jdbc:postgres(ql)?|postgres(ql)?\+\w+):\/\//.exec(text)?.[0];
  throw new AddressError(
    wrapped
      ? `must begin with postgres:// in place of ${wrapped}`
      : "must be a URL such as postgres://foyer:PASSWORD@localhost/foyer.",
  );
}

/** A % that begins no escape stands for itself. */
function decode(text: string): string {
  return text.replace(/(%[0-9a-f]{2})+/gi, (escapes) => {
    try {
      return decodeURIComponent(escapes);
    } catch {
      return escapes;
    }
  });
}

function splitAtFirst(text: string, separator: string): [before: string, after?: string] {
  const index = text.indexOf(separator);
  return index < 0 ? [text] : [text.slice(0, index), text.slice(index + 1)];
}

/** A password may hold a bare @ or ?, and so may a query that follows the host directly. */
function endOfUserInfo(url: string): number {
  const [head] = splitAtFirst(url, "/");
  const at = splitAtFirst(head, "?")[0].lastIndexOf("@");
  return at >= 0 || /^(\[.*\]|[^:]*)(:\d*)?\?\w+=/.test(head) ? at : head.indexOf("@");
}

function readUrl(url: string): Parameters {
  const at = endOfUserInfo(url);
  const [user, password = ""] = splitAtFirst(url.slice(0, Math.max(at, 0)), ":");
  const [location, query = ""] = splitAtFirst(url.slice(at + 1), "?");
  const [server, dbname = ""] = splitAtFirst(location, "/");
  const [, address, name, port = ""] = /^(?:\[([^\]]+)\]|([^:[\]]*))(?::(\d*))?$/.exec(server) ?? [];
  const host = server.includes(",") ? server : (address ?? name);
  if (host === undefined || (at < 0 && dbname.includes("@") && server.includes(":"))) {
    throw new AddressError(`has no valid host and port. ${ENCODE} Put an IPv6 address in [brackets].`);
  }

  const parameters: Parameters = {};
  for (const [key, value] of Object.entries({ user, password, host, port, dbname })) {
    if (value) parameters[key] = decode(value);
  }
  for (const pair of query.split("&").filter(Boolean)) {
    const [key, value = ""] = splitAtFirst(pair, "=");
    // Tools that build URLs write a space as +, which psql would pass on.
    const hasPlusForSpace = key === "options" && !/ |%20/.test(value);
    if (value) parameters[decode(key)] = decode(hasPlusForSpace ? value.replaceAll("+", " ") : value);
  }
  if (dbname && parameters.dbname !== decode(dbname)) {
    throw new AddressError("names one database after the host and another in dbname=. Remove one of them.");
  }
  return parameters;
}

function readPairs(text: string): Parameters {
  const pair = /(\w+)\s*=\s*(?:'((?:\\.|[^\\'])*)'|(?!')((?:\\.|[^\\\s])*))\s*/sy;
  const parameters: Parameters = {};
  while (pair.lastIndex < text.length) {
    const [, key, quoted, bare] = pair.exec(text) ?? [];
    if (!key) {
      throw new AddressError(
        "must be pairs such as host=localhost dbname=foyer. Put a value with a space in 'quotes'.",
      );
    }
    parameters[key] = (quoted ?? bare)?.replace(/\\(.)/gs, "$1") || undefined;
  }
  return parameters;
}
