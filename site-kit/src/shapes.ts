// The kit has no dependencies, so this much stands in for a schema library.

export type Check = (value: unknown) => boolean;

export const isString: Check = (value) => typeof value === "string";
export const isBoolean: Check = (value) => typeof value === "boolean";

export function orNull(check: Check): Check {
  return (value) => value === null || check(value);
}

export function listOf(check: Check): Check {
  return (value) => Array.isArray(value) && value.every(check);
}

/** Further fields pass, so that a newer hub can add some. */
export function hasFields<Shape>(checks: Record<keyof Shape, Check>): (value: unknown) => value is Shape {
  const fields = Object.entries<Check>(checks);
  return (value): value is Shape =>
    typeof value === "object" &&
    value !== null &&
    fields.every(([name, check]) => check(Reflect.get(value, name)));
}

export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
