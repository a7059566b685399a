import type { Browser } from "@/lib/platform/http/client";
import type { ProviderProof } from "@/lib/domain/methods/proof";
import { hubUrl, type ReturnTo } from "@/lib/domain/network/return-to";
import { requireRecentSession } from "@/lib/domain/sessions/check";
import { beginAttempt, type Attempt } from "@/lib/flows/sign-in/attempt";
import { connectProvider } from "./ways-in";

/** An attempt that adds a provider to the signed-in account. */
export async function beginConnecting(browser: Browser): Promise<Attempt> {
  const session = await requireRecentSession(browser);
  return { ...(await beginAttempt({}, browser)), connectsSessionId: session.id };
}

/** Where to go if the attempt was such a one; nothing if it is a sign-in. */
export async function finishConnecting(
  attempt: Attempt,
  proof: ProviderProof,
  browser: Browser,
): Promise<ReturnTo | undefined> {
  if (!attempt.connectsSessionId) return undefined;
  await connectProvider(attempt.connectsSessionId, proof, browser);
  return hubUrl("/account", { done: "linked", section: "providers" }, "providers");
}
