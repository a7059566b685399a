import { openInvitationsFor } from "@/lib/domain/access/invitations";
import { db } from "@/lib/platform/db/client";
import type { AuditEvent, Identity } from "@/lib/platform/db/generated/client";
import { hasSecondFactor } from "@/lib/domain/methods/totp/second-factor";
import { isOffered } from "@/lib/domain/providers/registry";
import { hasOtherWayIn, waysInOf } from "@/lib/domain/users/credentials";
import { publicUser, type PublicUser } from "@/lib/domain/users/public-user";
import { referralLink } from "@/lib/domain/users/sign-up";
import { listDevices, type Device } from "./devices";
import { emailChangeLink } from "./email";

const RECENT_EVENT_COUNT = 15;

export interface LinkedProvider extends Pick<
  Identity,
  "id" | "provider" | "email" | "lastSignInAt" | "mailDisabled" | "needsProof" | "isDisabled"
> {
  isOffered: boolean;
  canUnlink: boolean;
}

/** What the account page shows. It holds no secret. */
export interface AccountOverview {
  user: PublicUser;
  pendingEmail?: string;
  isContested: boolean;
  /** An invitation waits for fresh proof of the address, as after an import. */
  isInvited: boolean;
  hasPassword: boolean;
  hasTwoFactor: boolean;
  recoveryCodesLeft: number;
  providers: LinkedProvider[];
  devices: Device[];
  events: AuditEvent[];
  referralLink: string;
}

export async function loadAccountOverview(userId: string): Promise<AccountOverview> {
  const user = await db().user.findUniqueOrThrow({
    where: { id: userId },
    include: {
      identities: { orderBy: { createdAt: "asc" } },
      auditEvents: { orderBy: [{ at: "desc" }, { id: "desc" }], take: RECENT_EVENT_COUNT },
      contest: true,
      mailLinks: { where: { purpose: emailChangeLink.purpose, expiresAt: { gt: new Date() } } },
    },
  });
  const waysIn = await waysInOf(db(), user);
  return {
    user: publicUser(user),
    pendingEmail: user.mailLinks[0]?.email,
    isContested: user.contest !== null,
    isInvited: (await openInvitationsFor(db(), user.email)).length > 0,
    hasPassword: user.passwordHash !== null,
    hasTwoFactor: await hasSecondFactor(db(), userId),
    recoveryCodesLeft: await db().recoveryCode.count({ where: { userId } }),
    providers: user.identities.map(
      ({ id, provider, subject, email, lastSignInAt, mailDisabled, needsProof, isDisabled }) => {
        return {
          id,
          provider,
          email,
          lastSignInAt,
          mailDisabled,
          needsProof,
          isDisabled,
          isOffered: isOffered({ provider, subject }),
          canUnlink: hasOtherWayIn(waysIn, id),
        };
      },
    ),
    devices: await listDevices(userId),
    events: user.auditEvents,
    referralLink: referralLink(user.referralCode),
  };
}
