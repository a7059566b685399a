import type { Directory } from "@/lib/network/directory";
import type { ActiveSession } from "@/lib/sessions/load";
import type { Answer } from "./answer";

// People move between a few sites at a time.
const MAX_PER_SESSION = 4;

interface Remembered {
  version: string;
  key: string;
  answer: Answer;
}

/**
 * Finished answers. They hang on the cached session, so they go when it is invalidated, and they name the
 * version of the directory that they were made from, so a change to a site or a role outdates them.
 */
export class RememberedAnswers {
  private readonly bySession = new WeakMap<ActiveSession, Remembered[]>();

  get(session: ActiveSession, { version }: Directory, key: string): Answer | undefined {
    return this.bySession.get(session)?.find((entry) => entry.key === key && entry.version === version)
      ?.answer;
  }

  keep(session: ActiveSession, { version }: Directory, key: string, answer: Answer): Answer {
    const current = this.bySession.get(session)?.filter((entry) => entry.version === version) ?? [];
    this.bySession.set(session, [{ version, key, answer }, ...current].slice(0, MAX_PER_SESSION));
    return answer;
  }
}
