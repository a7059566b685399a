import { NIL } from "uuid";
import { z } from "zod";
import { db, transaction, type Transaction } from "@/lib/platform/db/client";
import type { User } from "@/lib/platform/db/generated/client";
import { ensureBrowserKey, type Browser, type Client } from "@/lib/platform/http/client";
import { FoyerError } from "@/lib/platform/http/errors";
import { accountLimit, limitFailures } from "@/lib/platform/http/limits";
import { openLink, requireLink, sendLink, type LinkKind } from "@/lib/domain/mail/links";
import { permitMailRequest, queueMail } from "@/lib/domain/mail/outbox";
import { hashPassword, verifyPassword } from "@/lib/domain/methods/password/hashing";
import { checkNewPassword } from "@/lib/domain/methods/password/policy";
import { hubUrl } from "@/lib/domain/network/return-to";
import { DAY_MS } from "@/lib/platform/process/time";
import { BY_MAIL } from "@/lib/domain/users/address-proof";
import { claimAccount } from "@/lib/domain/users/claim";
import { requireEmail } from "@/lib/domain/users/email";
import { linkedProviderNames } from "@/lib/domain/users/identities";
import { lockUser } from "@/lib/domain/users/lock";
import {
  chosenFields,
  completeSignUp,
  newReferralCode,
  parseSignUpRole,
  type SignUpChoices,
} from "@/lib/domain/users/sign-up";
import { requireAdmission } from "@/lib/domain/users/sign-up-policy";
import { makeUsernameFree, parseUsername, requireFreeUsername } from "@/lib/domain/users/username";
import { attemptSchema, type Attempt, type Choices } from "./attempt";
import { redeemLink, signInByMail } from "./by-mail";
import type { SignIn } from "./finish";

// Anyone can sign up with anyone's address, so what they chose travels with their own link, not with the account.
const signUpState = z.object({
  attempt: attemptSchema,
  passwordHash: z.string(),
  username: z.string().nullable(),
  browserHash: z.string().optional(),
});

export type SignUpState = z.infer<typeof signUpState>;

export const signUpLink: LinkKind<SignUpState> = {
  purpose: "sign-up",
  page: "/verify-email",
  lifetimeMs: DAY_MS,
  state: signUpState,
};

interface SignUp {
  email: string;
  password: string;
  username?: string | null;
}

/** Looks the same to the caller whether or not the address has an account; only the mail differs. */
export async function signUpWithPassword(input: SignUp, attempt: Attempt, client: Client): Promise<void> {
  const email = requireEmail(input.email);
  const username = parseUsername(input.username);
  await checkNewPassword(input.password, { email, username });
  const chosen = chosenFields(attempt);
  await permitMailRequest("sign-up", email, client);
  // Whether or not the address has an account, which the answer must not tell. It is asked again once the link is used.
  await requireAdmission(db(), email, BY_MAIL);
  const passwordHash = await hashPassword(input.password);
  const browserHash = client.kind === "browser" ? ensureBrowserKey(client) : undefined;

  await transaction(async (tx) => {
    const existing = await lockUser(tx, { email });
    const pending = existing?.status === "pending" ? existing : undefined;
    // An active account's own username counts as taken too, or the answer would tell whose it is.
    await requireFreeUsername(tx, username, pending?.id);
    if (existing && !pending) return tellOwner(tx, existing, attempt);

    const data = { ...chosen, email, username, passwordHash, status: "pending" } as const;
    // The row shows the newest sign-up, so that an earlier one does not hide from its maker that it is pending.
    const user = await tx.user.upsert({
      where: { id: pending?.id ?? NIL },
      create: { ...data, referralCode: newReferralCode() },
      update: data,
    });
    await sendSignUpLink(tx, user, { attempt, passwordHash, username, browserHash });
  });
}

async function tellOwner(tx: Transaction, user: User, { returnTo }: Attempt): Promise<void> {
  const providers = await linkedProviderNames(tx, user);
  const way = user.passwordHash ? "password" : providers ? "provider" : "none";
  const actionUrl = hubUrl("/login", { return_to: returnTo });
  await queueMail(tx, user, { template: "accountExists", values: { way, providers }, actionUrl });
}

function sendSignUpLink(tx: Transaction, user: User, state: SignUpState): Promise<void> {
  return sendLink(
    tx,
    signUpLink,
    { ...user, locale: state.attempt.locale },
    { template: "verifyEmail" },
    state,
  );
}

export function beganHere(state: SignUpState, client: Client): boolean {
  return client.kind === "browser" && client.keyHashes.includes(state.browserHash ?? "");
}

/** A pending account's sign-ups, the newest first. */
async function signUpsOf(tx: Transaction, userId: string): Promise<SignUpState[]> {
  const links = await tx.mailLink.findMany({
    where: { userId, purpose: signUpLink.purpose },
    orderBy: { createdAt: "desc" },
    take: 20,
  });
  const opened = await Promise.all(links.map((link) => openLink(signUpLink, link)));
  return opened.flatMap((link) => link?.state ?? []);
}

export async function ownSignUp(
  tx: Transaction,
  userId: string,
  client: Client,
): Promise<SignUpState | undefined> {
  return (await signUpsOf(tx, userId)).find((state) => beganHere(state, client));
}

export async function resendSignUpLink(typedEmail: string, client: Client): Promise<void> {
  const email = requireEmail(typedEmail);
  await permitMailRequest("resend", email, client);
  const user = await db().user.findUnique({ where: { email, status: "pending" } });
  const signUps = user ? await signUpsOf(db(), user.id) : [];
  const state = signUps.find((signUp) => beganHere(signUp, client)) ?? signUps[0];
  if (user && state) await transaction((tx) => sendSignUpLink(tx, user, state));
}

/**
 * The link proves the mailbox, not who signed up. That takes the browser that did, or typing the password
 * again. With neither, the account opens without a password, and with the reader's own `choices`.
 */
export async function confirmSignUp(
  token: string,
  password: string | undefined,
  choices: Choices,
  browser: Browser,
): Promise<SignIn> {
  const link = await requireLink(signUpLink, token);
  const { state } = link;
  if (password) {
    await limitFailures([accountLimit("passwordBySource", link.hash)], async () => {
      if (!(await verifyPassword(state.passwordHash, password)))
        throw new FoyerError("WRONG_PASSWORD", { field: "password" });
    });
  }
  const signUp = password || beganHere(state, browser) ? state : signUpOnTheSpot(choices, browser);

  const user = await transaction(async (tx) => {
    const pending = await redeemLink(tx, link);
    if (pending.status !== "pending") throw new FoyerError("INVALID_LINK");
    return activate(tx, pending, signUp, browser);
  });
  return signInByMail(user, state.attempt, browser);
}

/** What the owner of the address chose, and nobody else. */
interface OwnSignUp {
  attempt: SignUpChoices;
  username: string | null;
  passwordHash: string | null;
}

/** For an owner who made none of the account's sign-ups, and chooses on the page of the mailed link. */
export function signUpOnTheSpot({ terms, role }: Choices, { locale }: Browser): OwnSignUp {
  return {
    attempt: { terms: terms ?? false, role: parseSignUpRole(role), locale },
    username: null,
    passwordHash: null,
  };
}

/** Turns a pending account into its owner's. */
export async function activate(
  tx: Transaction,
  pending: User,
  { attempt, username, passwordHash }: OwnSignUp,
  browser: Browser,
): Promise<User> {
  await requireAdmission(tx, pending.email, BY_MAIL);
  const chosen = chosenFields(attempt);
  const { id } = await claimAccount(tx, pending, BY_MAIL);
  const user = await tx.user.update({
    where: { id },
    data: { ...chosen, username: (await makeUsernameFree(tx, username)) ? username : null, passwordHash },
  });
  await completeSignUp(tx, user, { referralCode: attempt.referralCode, method: "password" }, browser);
  return user;
}
