import { z } from "zod";
import { db, transaction, type Transaction } from "@/lib/db/client";
import type { User } from "@/lib/db/generated/client";
import { ensureBrowserKey, type Browser, type Client } from "@/lib/http/client";
import { FoyerError } from "@/lib/http/errors";
import { accountLimit, limitFailures } from "@/lib/http/limits";
import { openLink, requireLink, sendLink, type LinkKind } from "@/lib/mail/links";
import { permitMailRequest, queueMail } from "@/lib/mail/outbox";
import { hashPassword, verifyPassword } from "@/lib/methods/password/hashing";
import { checkNewPassword } from "@/lib/methods/password/policy";
import { hubUrl } from "@/lib/network/return-to";
import { DAY_MS } from "@/lib/process/time";
import { claimAccount } from "@/lib/users/claim";
import { requireEmail } from "@/lib/users/email";
import { linkedProviderNames } from "@/lib/users/identities";
import { lockUser } from "@/lib/users/lock";
import { chosenFields, completeSignUp, newReferralCode } from "@/lib/users/sign-up";
import { isUsernameFree, parseUsername, requireFreeUsername } from "@/lib/users/username";
import { attemptSchema, type Attempt } from "./attempt";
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
  const passwordHash = await hashPassword(input.password);
  const browserHash = client.kind === "browser" ? ensureBrowserKey(client) : undefined;

  await transaction(async (tx) => {
    const existing = await lockUser(tx, { email });
    const pending = existing?.status === "pending" ? existing : undefined;
    // An active account's own username counts as taken too, or the answer would tell whose it is.
    await requireFreeUsername(tx, username, pending?.id);
    if (existing && !pending) return tellOwner(tx, existing, attempt);

    const data = {
      ...chosen,
      email,
      username,
      passwordHash,
      status: "pending",
      referralCode: newReferralCode(),
    } as const;
    await sendSignUpLink(tx, pending ?? (await tx.user.create({ data })), {
      attempt,
      passwordHash,
      username,
      browserHash,
    });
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

/** The sign-up that this client made for a pending account, or else the newest. */
export async function findSignUp(
  tx: Transaction,
  userId: string,
  client: Client,
): Promise<SignUpState | undefined> {
  const links = await tx.mailLink.findMany({
    where: { userId, purpose: signUpLink.purpose },
    orderBy: { createdAt: "desc" },
    take: 20,
  });
  const opened = await Promise.all(links.map((link) => openLink(signUpLink, link)));
  const states = opened.flatMap((link) => link?.state ?? []);
  return states.find((state) => beganHere(state, client)) ?? states[0];
}

export async function resendSignUpLink(typedEmail: string, client: Client): Promise<void> {
  const email = requireEmail(typedEmail);
  await permitMailRequest("resend", email, client);
  const user = await db().user.findUnique({ where: { email, status: "pending" } });
  const state = user && (await findSignUp(db(), user.id, client));
  if (user && state) await transaction((tx) => sendSignUpLink(tx, user, state));
}

/**
 * The link proves the mailbox, not who chose the password. That takes the browser that signed up, or typing
 * the password again; with neither, the account opens without one.
 */
export async function confirmSignUp(
  token: string,
  password: string | undefined,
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
  const isOwnChoice = Boolean(password) || beganHere(state, browser);

  const user = await transaction(async (tx) => {
    const pending = await redeemLink(tx, link);
    if (pending.status !== "pending") throw new FoyerError("INVALID_LINK");
    return activate(tx, pending, state, isOwnChoice ? state.passwordHash : null, browser);
  });
  return signInByMail(user, state.attempt, browser);
}

/** Turns a pending account into its owner's. */
export async function activate(
  tx: Transaction,
  pending: User,
  signUp: SignUpState | undefined,
  passwordHash: string | null,
  browser: Browser,
): Promise<User> {
  const { id } = await claimAccount(tx, pending);
  const username = signUp && (await isUsernameFree(tx, signUp.username)) ? signUp.username : null;
  const user = await tx.user.update({
    where: { id },
    data: { ...(signUp && chosenFields(signUp.attempt)), username, passwordHash },
  });
  await completeSignUp(tx, user, { referralCode: signUp?.attempt.referralCode, method: "password" }, browser);
  return user;
}
