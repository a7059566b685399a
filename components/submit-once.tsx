"use client";

import { useEffect } from "react";

// After this long the first try has been stopped or lost, and the person may try again.
const PATIENCE_MS = 8000;

/**
 * On a double click the browser drops the first answer, cookies and all,
 * and the second request finds its link or code used up.
 */
export function SubmitOnce(): null {
  useEffect(() => {
    let last: { form: EventTarget | null; at: number } | undefined;
    const onSubmit = (event: SubmitEvent): void => {
      // A search or a download leaves the page where it is, and is harmless to repeat.
      if (!(event.target instanceof HTMLFormElement) || event.target.method !== "post") return;
      if (last?.form === event.target && event.timeStamp - last.at < PATIENCE_MS) {
        event.preventDefault();
        event.stopPropagation();
      } else last = { form: event.target, at: event.timeStamp };
    };
    const forget = (): void => (last = undefined);
    addEventListener("submit", onSubmit, true);
    addEventListener("pagehide", forget);
    return () => {
      removeEventListener("submit", onSubmit, true);
      removeEventListener("pagehide", forget);
    };
  }, []);
  return null;
}
