import { LRUCache } from "lru-cache";

/** Makes a function that gives equal texts one and the same value, so that a cache holds it once. */
export function interning<Value extends object | string>(
  make: (text: string) => Value,
): (text: string) => Value {
  const known = new LRUCache<string, Value>({
    max: 1000,
    maxEntrySize: 1000,
    sizeCalculation: (_value, text) => text.length + 1,
  });
  return (text) => {
    let value = known.get(text);
    if (value === undefined) known.set(detached(text), (value = make(text)));
    return value;
  };
}

/** A copy of its own: V8 keeps a whole header or URL alive for the sake of a slice of it. */
export const detached = (text: string): string => Buffer.from(text).toString();

export const internText = interning(detached);
