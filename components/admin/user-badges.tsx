import type { ReactNode } from "react";
import type { FoundUser } from "@/lib/admin/user-search";
import type { Translator } from "@/lib/i18n/translate";

const TONES = { active: "ok", pending: "warning", deactivated: "error" };

export function UserBadges({
  t,
  user,
}: {
  t: Translator;
  user: Pick<FoundUser, "status" | "isNetworkAdmin">;
}): ReactNode {
  return (
    <span>
      <span className={`badge ${TONES[user.status]}`}>{t(`admin.users.status.${user.status}`)}</span>{" "}
      {user.isNetworkAdmin && <span className="badge unknown">{t("admin.users.networkAdmin")}</span>}
    </span>
  );
}
