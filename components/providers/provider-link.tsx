import type { CSSProperties, ReactNode } from "react";

export interface Face {
  id: string;
  label: string;
  style: CSSProperties;
  mark?: { src: string; width: number; height: number; className?: string };
}

export function ProviderLink({ face, href }: { face: Face; href: string }): ReactNode {
  return (
    <a className="provider" style={face.style} href={href}>
      {face.mark && <img alt="" {...face.mark} />}
      {face.label}
    </a>
  );
}

export function DisabledProvider({ face, reason }: { face: Face; reason: string }): ReactNode {
  const reasonId = `${face.id}-disabled`;
  return (
    <div className="field">
      <button type="button" className="provider" style={face.style} aria-describedby={reasonId} disabled>
        {face.mark && <img alt="" {...face.mark} />}
        {face.label}
      </button>
      <p id={reasonId} className="hint">
        {reason}
      </p>
    </div>
  );
}
