import { z } from "zod";
import type { Client } from "@/lib/platform/http/client";
import { checkbox } from "@/lib/platform/http/input";
import { localeSchema } from "@/lib/platform/i18n/locale";
import { requestedReturnTo, sealedReturnTo } from "@/lib/domain/network/return-to";
import { sessionIdsHeldBy } from "@/lib/domain/sessions/check";
import { parseSignUpRole } from "@/lib/domain/users/sign-up";

export const attemptSchema = z.object({
  /** Apps say which they mean. Browsers take whichever applies. */
  goal: z.enum(["sign-in", "sign-up"]).optional(),
  returnTo: sealedReturnTo.optional(),
  terms: z.boolean(),
  role: z.string().optional(),
  referralCode: z.string().optional(),
  locale: localeSchema,
  remember: z.boolean(),
  /** The handle of an identity that waits for this sign-in as proof of its account. */
  link: z.string().optional(),
  /** Noted at the start, because a provider's cross-site POST arrives without the session cookies. */
  replacesSessionIds: z.array(z.string()),
  /** Not a sign-in: the person in this session is adding a provider to their account. */
  connectsSessionId: z.string().optional(),
  /** It follows a password reset, so the owner sees the account's other ways in before going on. */
  reviewsWaysIn: z.boolean().optional(),
  /** The user whose second factor has been checked. */
  secondFactorOf: z.string().optional(),
});

/** One sign-in under way. */
export type Attempt = z.infer<typeof attemptSchema>;

const text = z.string().nullish();

/** What a person brings to a sign-in, as JSON. */
export const choicesSchema = z.object({
  return_to: text.describe(
    "Where to go afterwards. Anything outside the network is replaced by the default.",
  ),
  success_redirect_url: text.describe("Alias of return_to."),
  google_redirect: text.describe("Alias of return_to."),
  terms: z.boolean().nullish().describe("The person accepted the terms."),
  role: text.describe("One of FOYER_SIGNUP_ROLES."),
  referralCode: text,
  remember: z.boolean().nullish().describe("False ends the session with the browser."),
  link: text.describe(
    "The challenge of an ACCOUNT_PROOF_REQUIRED answer; this sign-in then completes that link.",
  ),
});

export type Choices = z.infer<typeof choicesSchema>;

/** The same, from a query or a form. */
export const choiceFields = choicesSchema.extend({ terms: checkbox, remember: checkbox });

const MAX_CODE_LENGTH = 64;

/** Lays later choices over those that an attempt began with. */
export function withChoices(attempt: Attempt, choices: Choices): Attempt {
  return {
    ...attempt,
    returnTo: requestedReturnTo(choices) ?? attempt.returnTo,
    terms: choices.terms ?? attempt.terms,
    // An empty role is a choice too: "Not specified".
    role: parseSignUpRole(choices.role ?? attempt.role),
    referralCode: choices.referralCode?.slice(0, MAX_CODE_LENGTH) || attempt.referralCode,
    remember: choices.remember ?? attempt.remember,
    link: choices.link?.slice(0, MAX_CODE_LENGTH) || attempt.link,
  };
}

export async function beginAttempt(
  choices: Choices,
  client: Client,
  goal?: Attempt["goal"],
): Promise<Attempt> {
  const replacesSessionIds = client.kind === "browser" ? await sessionIdsHeldBy(client) : [];
  return withChoices(
    { goal, terms: false, remember: true, locale: client.locale, replacesSessionIds },
    choices,
  );
}

/** How strongly a sign-in has shown that it is this user's. Every proof counts as one factor. */
export function factorsShown({ secondFactorOf }: Attempt, userId: string | undefined): 1 | 2 {
  return userId !== undefined && secondFactorOf === userId ? 2 : 1;
}
