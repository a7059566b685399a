import type { ReactNode } from "react";
import type { Translator } from "@/lib/platform/i18n/translate";
import type { NoticeView } from "./form-view";
import { Notice } from "./notice";

interface CardProps {
  t: Translator;
  title: string;
  /** The site that the person will return to. */
  returnHost?: string;
  notice?: NoticeView;
  children?: ReactNode;
}

export function Card({ t, title, returnHost, notice, children }: CardProps): ReactNode {
  return (
    <main className="narrow">
      <div className="card stack">
        <div className="heading">
          <h1>{title}</h1>
          {returnHost && (
            <p className="hint">
              {t.rich("common.returnTo", { host: returnHost, b: (text) => <strong>{text}</strong> })}
            </p>
          )}
        </div>
        <Notice notice={notice} />
        {children}
      </div>
    </main>
  );
}
