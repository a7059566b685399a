"use client";

import { useSyncExternalStore, type ReactNode } from "react";
import { Notice } from "./notice";

let probed: boolean | undefined;

/** Chromium reports `cookieEnabled` even when it blocks them, so one is tried. */
export function keepsCookies(): boolean {
  if (probed === undefined) {
    document.cookie = "foyer-probe=1; Max-Age=5; Secure";
    probed = document.cookie.includes("foyer-probe=");
  }
  return probed;
}

const never = (): (() => void) => () => undefined;

/** Without cookies a password sign-in succeeds and leaves no trace, which the hub cannot tell from a first visit. */
export function CookieWarning({ text }: { text: string }): ReactNode {
  const isFine = useSyncExternalStore(never, keepsCookies, () => true);
  return !isFine && <Notice notice={{ tone: "error", text }} />;
}
