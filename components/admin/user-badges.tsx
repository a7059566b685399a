import type { ReactNode } from "react";
import type { FoundUser } from "@/lib/flows/admin/user-search";
import type { Translator } from "@/lib/platform/i18n/translate";

const TONES = { active: "ok", pending: "warning", deactivated: "error" };

export function UserBadges({
  t,
  user,
}: {
  t: Translator;
  user: Pick<FoundUser, "status" | "isNetworkAdmin" | "emailVerified">;
}): ReactNode {
  return (
    <span>
      <span className={`badge ${TONES[user.status]}`}>{t(`admin.users.status.${user.status}`)}</span>{" "}
      {user.status !== "pending" && <UnverifiedBadge t={t} user={user} />}{" "}
      {user.isNetworkAdmin && <span className="badge unknown">{t("admin.users.networkAdmin")}</span>}
    </span>
  );
}

export function UnverifiedBadge({
  t,
  user,
}: {
  t: Translator;
  user: Pick<FoundUser, "emailVerified">;
}): ReactNode {
  return !user.emailVerified && <span className="badge warning">{t("admin.users.unverified")}</span>;
}
