import type { ReactNode } from "react";
import type { NoticeView } from "./form-view";
import { Notice } from "./notice";

interface SectionProps {
  id: string;
  title: string;
  description?: ReactNode;
  notice?: NoticeView;
  children?: ReactNode;
}

export function Section({ id, title, description, notice, children }: SectionProps): ReactNode {
  return (
    <section id={id} className="card stack" aria-labelledby={`${id}-title`}>
      <div className="heading">
        <h2 id={`${id}-title`}>{title}</h2>
        {description && <p className="hint">{description}</p>}
      </div>
      <Notice notice={notice} />
      {children}
    </section>
  );
}

interface RowProps {
  /** Lets the row's button refer to its title. */
  id?: string;
  title: ReactNode;
  detail?: ReactNode;
  children?: ReactNode;
}

/** One entry of a `<ul className="rows">`, with its actions at the end. */
export function Row({ id, title, detail, children }: RowProps): ReactNode {
  return (
    <li>
      <div>
        <p id={id}>{title}</p>
        {detail && <p className="hint">{detail}</p>}
      </div>
      {children}
    </li>
  );
}
