import type { ReactNode } from "react";
import type { NoticeView } from "./form-view";

export function Notice({ notice }: { notice: NoticeView | undefined }): ReactNode {
  if (!notice) return null;
  return (
    <p className={`notice ${notice.tone}`} role={notice.tone === "success" ? "status" : "alert"}>
      {notice.text}
    </p>
  );
}
