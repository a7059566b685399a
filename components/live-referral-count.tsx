"use client";

import { useEffect, useState, type ReactNode } from "react";
import { number, object } from "zod/mini";

const referralEvent = object({ referralCount: number() });

/** Also reloads the page when its session is ended from elsewhere. */
export function LiveReferralCount({ initial }: { initial: number }): ReactNode {
  const [count, setCount] = useState(initial);
  useEffect(() => {
    let events: EventSource | undefined;
    // Over HTTP/1.1 a browser has six connections to a host, so hidden tabs give theirs back.
    const follow = (): void => {
      events?.close();
      if (document.hidden) return;
      events = new EventSource("/api/events");
      for (const name of ["ready", "referral-signup"]) {
        events.addEventListener(name, ({ data }: MessageEvent<string>) =>
          setCount(referralEvent.parse(JSON.parse(data)).referralCount),
        );
      }
      events.addEventListener("signed-out", () => isLeaving || location.reload());
    };
    // This page's own sign-out must not be overtaken by the reload.
    let isLeaving = false;
    const onSubmit = (): void => void (isLeaving = true);

    follow();
    document.addEventListener("visibilitychange", follow);
    document.addEventListener("submit", onSubmit);
    return () => {
      events?.close();
      document.removeEventListener("visibilitychange", follow);
      document.removeEventListener("submit", onSubmit);
    };
  }, []);
  return <strong aria-live="polite">{count}</strong>;
}
