import { provenSites, type Directory } from "@/lib/domain/network/directory";
import { internText } from "@/lib/platform/process/intern";
import { checkCachedSession, type Credentials } from "@/lib/domain/sessions/check";
import type { ActiveSession } from "@/lib/domain/sessions/load";
import type { Answer } from "./answer";

// People move between a few sites at a time.
const MAX_PER_SESSION = 4;
const MAX_KEY_LENGTH = 300;

interface CachedAnswer {
  version: string;
  key: string;
  answer: Answer;
}

/**
 * Finished answers. They hang on the cached session, so they go when it is invalidated, and they name the
 * version of the directory that they were made from, so a change to a site or a role outdates them.
 */
export class AnswerCache {
  private readonly bySession = new WeakMap<ActiveSession, CachedAnswer[]>();

  /** Makes no promise: Next.js hooks into every one in the process, which costs more than this look-up. */
  recall(credentials: Credentials, key: string): Answer | undefined {
    const version = provenSites()?.version;
    const session = version === undefined ? undefined : checkCachedSession(credentials);
    return (
      session &&
      this.bySession.get(session)?.find((entry) => entry.key === key && entry.version === version)?.answer
    );
  }

  keep(session: ActiveSession, { version }: Directory, key: string, answer: Answer): Answer {
    if (key.length > MAX_KEY_LENGTH) return answer;
    const others =
      this.bySession.get(session)?.filter((entry) => entry.version === version && entry.key !== key) ?? [];
    this.bySession.set(
      session,
      [{ version, key: internText(key), answer }, ...others].slice(0, MAX_PER_SESSION),
    );
    return answer;
  }
}
