import { db, transaction } from "@/lib/platform/db/client";
import type { Browser, Client } from "@/lib/platform/http/client";
import { FoyerError } from "@/lib/platform/http/errors";
import { limitFailures } from "@/lib/platform/http/limits";
import { codeLimits, consumeSecondFactor } from "@/lib/domain/methods/totp/second-factor";
import { lockUser } from "@/lib/domain/users/lock";
import { withChoices, type Choices } from "./attempt";
import { finishSignIn, type SignIn } from "./finish";
import { consumeAttempt, peekAttempt, type Parked, type Stage } from "./waiting-attempts";

export async function requireAttempt<At extends Stage>(
  stage: At,
  handle: string,
  client: Client,
): Promise<Parked<At>> {
  const parked = await peekAttempt(db(), stage, handle, client);
  if (!parked || parked.isExpired) throw new FoyerError("INVALID_STATE");
  return parked;
}

export async function passTermsGate(handle: string, choices: Choices, browser: Browser): Promise<SignIn> {
  const parked = await requireAttempt("terms", handle, browser);
  const attempt = withChoices(parked.attempt, choices);
  if (!attempt.terms) throw new FoyerError("TERMS_REQUIRED", { field: "terms" });
  if (!(await consumeAttempt(db(), handle))) throw new FoyerError("INVALID_STATE");
  return finishSignIn(attempt, parked.proof, browser);
}

export async function passSecondFactorGate(handle: string, code: string, client: Client): Promise<SignIn> {
  const { attempt, proof, userId } = await requireAttempt("totp", handle, client);
  await limitFailures(codeLimits(userId, code, client), () =>
    transaction(async (tx) => {
      await lockUser(tx, { id: userId });
      if (!(await consumeAttempt(tx, handle))) throw new FoyerError("INVALID_STATE");
      await consumeSecondFactor(tx, userId, code, client);
    }),
  );
  return finishSignIn({ ...attempt, secondFactorOf: userId }, proof, client);
}
