import { pool } from "@/lib/platform/db/client";
import { canSendMail } from "@/lib/domain/mail/outbox";
import { findingsOf, type Finding } from "@/lib/platform/config/finding";
import { firstAdminCommand, WRITE_A_PASSWORD } from "./first-admin";

const { ok, warning } = findingsOf("admin");

export async function checkAdmins(): Promise<Finding[]> {
  const { rows } = await pool().query<{ hasWayIn: boolean }>(
    `SELECT "passwordHash" IS NOT NULL OR EXISTS (SELECT FROM "Identity" WHERE "userId" = "User".id) AS "hasWayIn"
     FROM "User" WHERE "isNetworkAdmin" AND status = 'active' ORDER BY 1 DESC LIMIT 1`,
  );
  const [admin] = rows;
  const hasMail = canSendMail();
  if (!admin) {
    const create = `${hasMail ? "" : `${WRITE_A_PASSWORD} `}Run: ${firstAdminCommand({ hasMail })}`;
    return [
      warning(
        "The network has no admin, so nobody can open /admin.",
        `Make one, or promote a user who has signed up. ${create}`,
      ),
    ];
  }
  if (admin.hasWayIn || hasMail) return [ok("The network has an admin.")];
  return [
    warning(
      "No admin has a password or a linked provider, and without SMTP_URL none can be sent a link.",
      `${WRITE_A_PASSWORD} Run: foyer users set-password YOUR_EMAIL < password.txt`,
    ),
  ];
}
