import { pool } from "@/lib/platform/db/client";
import { canSendMail } from "@/lib/domain/mail/outbox";
import { isOffered } from "@/lib/domain/providers/registry";
import { findingsOf, type Finding } from "@/lib/platform/config/finding";
import { firstAdminCommand, WRITE_A_PASSWORD } from "./first-admin";

const { ok, warning } = findingsOf("admin");

interface Admin {
  hasPassword: boolean;
  identities: { provider: string; subject: string }[];
}

export async function checkAdmins(): Promise<Finding[]> {
  const { rows: admins } = await pool().query<Admin>(
    `SELECT "passwordHash" IS NOT NULL AS "hasPassword",
            ARRAY (SELECT json_build_object('provider', provider, 'subject', subject) FROM "Identity"
                   WHERE "userId" = "User".id AND NOT "isDisabled") AS identities
     FROM "User" WHERE "isNetworkAdmin" AND status = 'active'`,
  );
  const hasMail = canSendMail();
  if (admins.length === 0) {
    const create = `${hasMail ? "" : `${WRITE_A_PASSWORD} `}Run: ${firstAdminCommand({ hasMail })}`;
    return [
      warning(
        "The network has no admin, so nobody can open /admin.",
        `Make one, or promote a user who has signed up. ${create}`,
      ),
    ];
  }
  const hasWayIn = admins.some(({ hasPassword, identities }) => hasPassword || identities.some(isOffered));
  if (hasWayIn || hasMail) return [ok("The network has an admin.")];
  return [
    warning(
      "No admin has a password or a linked provider that is set up, and without SMTP_URL none can be sent a link.",
      `${WRITE_A_PASSWORD} Run: foyer users set-password YOUR_EMAIL < password.txt`,
    ),
  ];
}
