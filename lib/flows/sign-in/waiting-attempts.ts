import { z } from "zod";
import { sealAttemptState, unsealAttemptState } from "@/lib/platform/crypto/attempt-state";
import { hashToken, randomToken } from "@/lib/platform/crypto/tokens";
import type { Transaction } from "@/lib/platform/db/client";
import type { Attempt as Row } from "@/lib/platform/db/generated/client";
import { queryPrepared, sql } from "@/lib/platform/db/prepared";
import { ensureBrowserKey, type Client } from "@/lib/platform/http/client";
import { appleGrantSchema, proofSchema, providerProofSchema } from "@/lib/domain/methods/proof";
import { sealedReturnTo, type ReturnTo } from "@/lib/domain/network/return-to";
import { fromNow, MINUTE_MS } from "@/lib/platform/process/time";
import { attemptSchema } from "./attempt";

/** Marks every nonce given to a browser, so that the routes for apps can refuse its token even after it is used. */
export const HANDLE_PREFIX = "foyer.";
/** A browser's token is good once and in that browser. Taking it from an app would undo both. */
export const FOR_A_BROWSER = "It was issued for a browser's sign-in.";
export const ATTEMPT_LIFETIME_MS = 30 * MINUTE_MS;

const waiting = z.object({ attempt: attemptSchema });
const awayAtProvider = waiting.extend({ nonce: z.string(), codeVerifier: z.string() });

/** Where an attempt can wait, besides `at` a provider. A handle is good at its own stage only, so one provider's state is junk to another. */
const STAGES = {
  "google-button": waiting,
  address: waiting.extend({ proof: providerProofSchema }),
  "address-mailed": z.object({
    gateHandle: z.string(),
    email: z.string(),
    returnTo: sealedReturnTo.optional(),
  }),
  terms: waiting.extend({ proof: providerProofSchema }),
  link: waiting.extend({ proof: providerProofSchema, userId: z.string() }),
  totp: waiting.extend({ proof: proofSchema, userId: z.string() }),
  "apple-code": z.object({ subject: z.string(), grant: appleGrantSchema.optional() }),
};

export type Stage = keyof typeof STAGES | `at ${string}`;
export type Parked<At extends Stage> = z.infer<
  At extends keyof typeof STAGES ? (typeof STAGES)[At] : typeof awayAtProvider
>;

const schemaOf = (stage: Stage): z.ZodType =>
  stage in STAGES ? STAGES[stage as keyof typeof STAGES] : awayAtProvider;

/** Stores an attempt and returns the handle with which this client, and no other browser, can take it up. */
export async function park<At extends Stage>(
  tx: Transaction,
  stage: At,
  state: Parked<At>,
  client: Client,
  handle = HANDLE_PREFIX + randomToken(),
): Promise<string> {
  const browserHash = client.kind === "browser" ? ensureBrowserKey(client) : null;
  const expiresAt = fromNow(stage === "totp" ? 10 * MINUTE_MS : ATTEMPT_LIFETIME_MS);
  await queryPrepared(
    tx,
    sql`INSERT INTO "Attempt" (hash, stage, "browserHash", "userId", "sealedState", "expiresAt")
        VALUES (${hashToken(handle)}, ${stage}, ${browserHash}, ${"userId" in state ? state.userId : null}::uuid,
                ${await sealAttemptState(state)}, ${expiresAt.toISOString()}::timestamptz)`,
  );
  return handle;
}

/** Looks without using it up. An expired attempt is returned too, for the return URL that it holds. */
export async function peekAttempt<At extends Stage>(
  tx: Transaction,
  stage: At,
  handle: string | undefined,
  client: Client,
): Promise<(Parked<At> & { isExpired: boolean }) | undefined> {
  if (!handle) return undefined;
  const [row] = await queryPrepared<Omit<Row, "hash" | "userId">>(
    tx,
    sql`SELECT stage, "browserHash", "sealedState", "expiresAt" FROM "Attempt" WHERE hash = ${hashToken(handle)}`,
  );
  const isOurs =
    client.kind === "app" ? row?.browserHash === null : client.keyHashes.includes(row?.browserHash ?? "");
  if (row?.stage !== stage || !isOurs) return undefined;
  const state = await unsealAttemptState(row.sealedState, schemaOf(stage) as z.ZodType<Parked<At>>);
  return state && { ...state, isExpired: row.expiresAt <= new Date() };
}

/** All that another browser may learn of a mailed address: that it still waits, and where a new sign-in should end. */
export async function glimpseMailedAddress(
  tx: Transaction,
  token: string,
): Promise<{ returnTo?: ReturnTo } | undefined> {
  const row = await tx.attempt.findUnique({ where: { hash: hashToken(token), stage: "address-mailed" } });
  const state = row && (await unsealAttemptState(row.sealedState, STAGES["address-mailed"]));
  return state ? { returnTo: state.returnTo } : undefined;
}

/** One conditional write: of several requests with one handle, one gets true. */
export async function consumeAttempt(tx: Transaction, handle: string): Promise<boolean> {
  const deleted = await queryPrepared(
    tx,
    sql`DELETE FROM "Attempt"
        WHERE hash = ${hashToken(handle)} AND "expiresAt" > ${new Date().toISOString()}::timestamptz RETURNING hash`,
  );
  return deleted.length === 1;
}
