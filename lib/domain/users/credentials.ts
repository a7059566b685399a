// Every kind of credential that an account can hold. "Last way in", claims, resets, the export and the account page read this list.
import { hasSecondFactor, removeSecondFactor } from "@/lib/domain/methods/totp/second-factor";
import { isOffered } from "@/lib/domain/providers/registry";
import type { Transaction } from "@/lib/platform/db/client";
import type { Identity, User } from "@/lib/platform/db/generated/client";
import { removeIdentities } from "./identities";
import { passwordFields } from "./replace-password";

export interface Credential {
  id: string;
  /** As a session records it. */
  method: string;
  /** It would work today. */
  isUsable: boolean;
}

interface CredentialKind {
  role: "way-in" | "second-factor";
  list(tx: Transaction, user: User): Promise<Credential[]> | Credential[];
  removeAll(tx: Transaction, user: User): Promise<unknown>;
  /** For when the mailbox's owner has come in, and someone else may have set these. */
  distrust?(tx: Transaction, user: User): Promise<unknown>;
  /** What the owner's export holds of them, beside and inside `user`. Never a hash or a secret. */
  export(
    tx: Transaction,
    user: User,
  ): Promise<{ user?: object } & Record<string, unknown>> | { user: object };
}

function canSignIn(identity: Identity): boolean {
  return isOffered(identity) && !identity.needsProof && !identity.isDisabled;
}

const removePassword: CredentialKind["removeAll"] = (tx, user) =>
  tx.user.update({ where: { id: user.id }, data: passwordFields(user, null) });

const KINDS = {
  identity: {
    role: "way-in",
    list: async (tx, { id: userId }) =>
      (await tx.identity.findMany({ where: { userId }, orderBy: { createdAt: "asc" } })).map((identity) => ({
        id: identity.id,
        method: identity.provider,
        isUsable: canSignIn(identity),
      })),
    removeAll: (tx, { id: userId }) => removeIdentities(tx, { userId }),
    // Each shows at its next sign-in whether it runs the mailbox.
    distrust: (tx, { id: userId }) =>
      tx.identity.updateMany({ where: { userId }, data: { needsProof: true } }),
    export: async (tx, { id: userId }) => ({
      identities: await tx.identity.findMany({
        where: { userId },
        omit: { userId: true, sealedGrant: true },
      }),
      formerIdentities: await tx.formerIdentity.findMany({ where: { userId }, omit: { userId: true } }),
    }),
  },
  password: {
    role: "way-in",
    list: (_tx, { passwordHash }) =>
      passwordHash ? [{ id: "password", method: "password", isUsable: true }] : [],
    removeAll: removePassword,
    distrust: removePassword,
    export: (_tx, { passwordHash }) => ({ user: { hasPassword: passwordHash !== null } }),
  },
  totp: {
    role: "second-factor",
    list: async (tx, { id }) =>
      (await hasSecondFactor(tx, id)) ? [{ id: "totp", method: "totp", isUsable: true }] : [],
    removeAll: (tx, { id }) => removeSecondFactor(tx, id),
    export: async (tx, { id: userId }) => ({
      user: { twoFactorSince: (await tx.totp.findUnique({ where: { userId } }))?.confirmedAt ?? null },
    }),
  },
} satisfies Record<string, CredentialKind>;

export type CredentialKindName = keyof typeof KINDS;
export const CREDENTIAL_KINDS = Object.keys(KINDS) as CredentialKindName[];

const kindNamed = (name: CredentialKindName): CredentialKind => KINDS[name];
const namesWith = (role: CredentialKind["role"]): CredentialKindName[] =>
  CREDENTIAL_KINDS.filter((name) => KINDS[name].role === role);

export type WayIn = Credential & { kind: CredentialKindName };

export async function waysInOf(tx: Transaction, user: User): Promise<WayIn[]> {
  const all: WayIn[] = [];
  for (const kind of namesWith("way-in"))
    all.push(...(await kindNamed(kind).list(tx, user)).map((held) => ({ ...held, kind })));
  return all;
}

export function hasOtherWayIn(waysIn: WayIn[], id: string): boolean {
  return waysIn.some((way) => way.id !== id && way.isUsable);
}

export async function removeCredentials(
  tx: Transaction,
  user: User,
  role: CredentialKind["role"],
): Promise<void> {
  for (const name of namesWith(role)) await kindNamed(name).removeAll(tx, user);
}

export async function distrustWaysIn(tx: Transaction, user: User): Promise<void> {
  for (const name of namesWith("way-in")) await kindNamed(name).distrust?.(tx, user);
}

export async function exportCredentials(
  tx: Transaction,
  user: User,
): Promise<{ user: object } & Record<string, unknown>> {
  let all = { user: {} };
  for (const name of CREDENTIAL_KINDS) {
    const part = await kindNamed(name).export(tx, user);
    all = { ...all, ...part, user: { ...all.user, ...part.user } };
  }
  return all;
}
