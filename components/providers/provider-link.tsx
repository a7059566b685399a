import type { ReactNode } from "react";

interface ProviderProps {
  provider: "google" | "apple";
  label: string;
}

const MARKS = {
  google: { src: "/brand/google.svg", width: 18, height: 18 },
  apple: { src: "/brand/apple-button.svg", width: 28, height: 40 },
};

export function ProviderFace({ provider, label }: ProviderProps): ReactNode {
  return (
    <>
      <img alt="" {...MARKS[provider]} />
      {label}
    </>
  );
}

export function ProviderLink({ href, ...face }: ProviderProps & { href: string }): ReactNode {
  return (
    <a className={`provider ${face.provider}`} href={href}>
      <ProviderFace {...face} />
    </a>
  );
}

export function DisabledProvider({ reason, ...face }: ProviderProps & { reason: string }): ReactNode {
  const reasonId = `${face.provider}-disabled`;
  return (
    <div className="field">
      <button type="button" className={`provider ${face.provider}`} aria-describedby={reasonId} disabled>
        <ProviderFace {...face} />
      </button>
      <p id={reasonId} className="hint">
        {reason}
      </p>
    </div>
  );
}
