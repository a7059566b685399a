// Visitors choose the Host that some warnings name, and must not fill the log or the memory with them.
const MAX_OF_A_KIND = 20;

const given = new Map<string, Set<string>>();

/** For a mistake in the set-up that only a request shows. */
export function warnOnce(kind: string, subject: string, message: string): void {
  const subjects = given.get(kind) ?? new Set();
  if (subjects.has(subject) || subjects.size >= MAX_OF_A_KIND) return;
  given.set(kind, subjects.add(subject));
  console.warn(`foyer-site: ${message}`);
}
