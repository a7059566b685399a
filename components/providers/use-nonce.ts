import { useEffect, useState } from "react";
import { fetchNonce, type IssuedNonce } from "./hub-api";

// The hub keeps a nonce for 30 minutes. The clock is compared, because timers stand still in a sleeping laptop.
const RENEW_AFTER_MS = 20 * 60_000;
const CHECK_EVERY_MS = 5000;

interface Nonce extends Partial<IssuedNonce> {
  failure?: string;
}

/** A nonce for these choices, renewed while the tab stays open and whenever `round` changes. */
export function useNonce(choices: object, round: number): Nonce {
  const request = JSON.stringify({ choices, round });
  const [result, setResult] = useState<Nonce & { request?: string }>({});
  useEffect(() => {
    let isCurrent = true;
    let askedAt = 0;
    const renewIfOld = (): void => {
      if (Date.now() - askedAt < RENEW_AFTER_MS) return;
      askedAt = Date.now();
      fetchNonce((JSON.parse(request) as { choices: object }).choices).then(
        (issued) => isCurrent && setResult({ request, ...issued }),
        ({ message }: Error) => isCurrent && setResult({ request, failure: message }),
      );
    };
    renewIfOld();
    const timer = setInterval(renewIfOld, CHECK_EVERY_MS);
    return () => {
      isCurrent = false;
      clearInterval(timer);
    };
  }, [request]);
  return result.request === request ? result : {};
}
