"use client";

import { createContext, use, type ReactNode } from "react";

export type CrashText = Record<"title" | "message" | "retry" | "requestId", string>;

const Text = createContext<CrashText | undefined>(undefined);

/** An error boundary runs in the browser, so the layout hands it its few words in advance. */
export function CrashTextProvider({ text, children }: { text: CrashText; children: ReactNode }): ReactNode {
  return <Text value={text}>{children}</Text>;
}

export function Crash(): ReactNode {
  const text = use(Text);
  return (
    <main className="narrow">
      <div className="card stack">
        <h1>{text?.title}</h1>
        <p className="notice error" role="alert">
          {text?.message}
        </p>
        <button onClick={() => location.reload()}>{text?.retry}</button>
        <p className="hint">{text?.requestId}</p>
      </div>
    </main>
  );
}
