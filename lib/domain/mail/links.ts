import type { z } from "zod";
import { seal, unseal } from "@/lib/platform/crypto/seal";
import { hashToken, randomToken } from "@/lib/platform/crypto/tokens";
import { db, type Transaction } from "@/lib/platform/db/client";
import type { MailLink } from "@/lib/platform/db/generated/client";
import { FoyerError } from "@/lib/platform/http/errors";
import { hubUrl } from "@/lib/domain/network/return-to";
import { fromNow } from "@/lib/platform/process/time";
import type { Letter } from "./compose";
import { queueMail, type Recipient } from "./outbox";

/** A kind of mailed link. Its page shows a button and only the POST uses it, since scanners follow links. */
export interface LinkKind<State> {
  purpose: string;
  page: `/${string}`;
  lifetimeMs: number;
  state: z.ZodType<State>;
}

export interface OpenedLink<State> extends MailLink {
  state: State;
  isExpired: boolean;
}

/** Gives the link's URL, which is never stored. */
export async function makeLink<State>(
  tx: Transaction,
  kind: LinkKind<State>,
  recipient: { id: string; email: string },
  state: State,
): Promise<string> {
  const token = randomToken();
  await tx.mailLink.create({
    data: {
      hash: hashToken(token),
      purpose: kind.purpose,
      userId: recipient.id,
      email: recipient.email,
      sealedState: await seal("mail-link", state),
      expiresAt: fromNow(kind.lifetimeMs),
    },
  });
  return hubUrl(kind.page, { token });
}

export async function sendLink<State>(
  tx: Transaction,
  kind: LinkKind<State>,
  recipient: Recipient & { id: string },
  letter: Omit<Letter, "actionUrl">,
  state: State,
): Promise<void> {
  await queueMail(tx, recipient, { ...letter, actionUrl: await makeLink(tx, kind, recipient, state) });
}

export async function openLink<State>(
  kind: LinkKind<State>,
  link: MailLink,
): Promise<OpenedLink<State> | undefined> {
  const state = await unseal("mail-link", link.sealedState, kind.state);
  return state === undefined ? undefined : { ...link, state, isExpired: link.expiresAt <= new Date() };
}

/** Looks at a link without using it. An expired one is returned too, for the return URL that it holds. */
export async function peekLink<State>(
  kind: LinkKind<State>,
  token = "",
): Promise<OpenedLink<State> | undefined> {
  const link = await db().mailLink.findUnique({ where: { hash: hashToken(token), purpose: kind.purpose } });
  return link ? openLink(kind, link) : undefined;
}

export async function requireLink<State>(kind: LinkKind<State>, token: string): Promise<OpenedLink<State>> {
  const link = await peekLink(kind, token);
  if (!link || link.isExpired) throw new FoyerError("INVALID_LINK");
  return link;
}

/** One conditional write: of several requests with one link, one gets past this. */
export async function consumeLink(tx: Transaction, { hash }: MailLink): Promise<void> {
  const { count } = await tx.mailLink.deleteMany({ where: { hash, expiresAt: { gt: new Date() } } });
  if (count === 0) throw new FoyerError("INVALID_LINK");
}
