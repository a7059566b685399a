import type { UserStatus } from "@/lib/platform/db/generated/enums";
import type { Client } from "@/lib/platform/http/client";
import { FoyerError } from "@/lib/platform/http/errors";
import { isConsentNeeded } from "@/lib/domain/users/sign-up";
import { factorsShown, type Attempt } from "./attempt";
import type { Match } from "./linking";

/** All that the gates look at. */
export interface Candidate {
  kind: Match["kind"];
  user?: { id: string; status: UserStatus };
  hasSecondFactor: boolean;
}

/** Throws for someone who may not come in, and says whether someone has to wait at a gate first. */
export function mustWait(candidate: Candidate, attempt: Attempt, client: Client): boolean {
  const { kind, user, hasSecondFactor } = candidate;
  const isNewcomer = kind === "new" || kind === "claim";
  if (kind === "no-address") return true;
  if (user?.status === "deactivated") throw new FoyerError("DEACTIVATED");
  if (user?.status === "pending" && kind !== "claim") throw new FoyerError("ACCOUNT_INACTIVE");
  if (attempt.goal === "sign-in" && isNewcomer) throw new FoyerError("USER_NOT_FOUND");
  if (attempt.goal === "sign-up" && !isNewcomer) throw new FoyerError("USER_EXISTS");

  // An app still holds its token and can send it again, so it just gets the error when the user is made.
  if (isNewcomer) return client.kind === "browser" && !attempt.terms && isConsentNeeded();
  return kind === "unproven" || (hasSecondFactor && factorsShown(attempt, user?.id) < 2);
}
