import type { ReactNode } from "react";
import type { Page } from "@/app/current-page";

// Only a tab can know whether it has been here before. One of many restored tabs has not, and simply goes on; one
// that is caught in a loop is back at once, and stays after two tries. It is inline, so it runs before the error shows.
const RETRY_SCRIPT = `try {
  const tries = JSON.parse(sessionStorage.getItem("foyer-loops") || "[]").filter((at) => Date.now() - at < 60000);
  if (tries.length < 2) {
    sessionStorage.setItem("foyer-loops", JSON.stringify([...tries, Date.now()]));
    const { target } = document.currentScript.dataset;
    location.replace(target.includes("#") ? target : target + location.hash);
  }
} catch {}`;

/** The way on from REDIRECT_LOOP. */
export function LoopRetry({ page: { t, nonce, returnTo } }: { page: Page }): ReactNode {
  if (!returnTo) return null;
  return (
    <>
      <script nonce={nonce} data-target={returnTo} dangerouslySetInnerHTML={{ __html: RETRY_SCRIPT }} />
      <a className="button" href={returnTo}>
        {t("login.tryAgainAt", { host: new URL(returnTo).hostname })}
      </a>
    </>
  );
}
