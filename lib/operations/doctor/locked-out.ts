import { canSendMail } from "@/lib/domain/mail/outbox";
import { isUsable } from "@/lib/domain/providers/provider";
import { providerName, providers } from "@/lib/domain/providers/registry";
import { findingsOf, type Finding } from "@/lib/platform/config/finding";
import { pool } from "@/lib/platform/db/client";

/** Finds the people whom a provider's lost settings, or an issuer's new short name, leave with no way in. */
export async function checkLockedOut(): Promise<Finding[]> {
  const { rows } = await pool().query<{ provider: string; users: number }>(
    `SELECT i.provider, count(DISTINCT u.id)::int AS users
     FROM "Identity" i JOIN "User" u ON u.id = i."userId"
     WHERE i.provider <> ALL ($1) AND u.status = 'active' AND u."passwordHash" IS NULL
       AND NOT EXISTS (SELECT FROM "Identity" WHERE "userId" = u.id AND provider = ANY ($1))
     GROUP BY 1 ORDER BY 1`,
    [providers().flatMap((provider) => (isUsable(provider) ? provider.id : []))],
  );
  const otherwise = canSendMail()
    ? 'they can add a password by "Forgot password?"'
    : "give each a password with foyer users set-password";
  return rows.map(({ provider, users }) =>
    findingsOf(provider).warning(
      `${providerName(provider)} is not set up, which leaves ${users === 1 ? "1 user" : `${users} users`} with no way in from a browser.`,
      `Set it up again under the id ${provider}. If it is gone for good, ${otherwise}.`,
    ),
  );
}
