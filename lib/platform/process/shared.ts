const registryKey = Symbol.for("foyer.shared");
const host = globalThis as { [registryKey]?: Map<string, unknown> };
const registry = (host[registryKey] ??= new Map<string, unknown>());

/**
 * One value per process, made at first use. Next.js bundles its own copy of every module, so a
 * module-level variable would give the pages a second pool and a second cache.
 */
export function shared<Value>(name: string, create: () => Value): () => Value {
  let value: Value | undefined;
  return () => {
    if (value === undefined && !registry.has(name)) registry.set(name, create());
    return (value ??= registry.get(name) as Value);
  };
}
