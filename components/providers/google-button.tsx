"use client";

import { useCallback, useEffect, useState, useSyncExternalStore, type ReactNode } from "react";
import { keepsCookies } from "@/components/cookie-warning";
import { Notice } from "@/components/notice";
import { startHref, useChoices, type Choices } from "./choices";
import { GisBoundary, GisButton, type GisSettings } from "./gis-button";
import { sendCredential } from "./hub-api";
import { ProviderLink, type Face } from "./provider-link";
import { useNonce } from "./use-nonce";

export interface GoogleButtonProps {
  settings: GisSettings;
  choices: Choices;
  formId?: string;
  hasCodeFlow: boolean;
  /** The page shows why the last try failed, such as for a `g_csrf_token` that had expired or never arrived. */
  wasRefused: boolean;
  face: Face;
  text: Record<
    "didNotLoad" | "needsScript" | "scriptsBlocked" | "notWorking" | "unreachable" | "retry" | "working",
    string
  >;
}

const PAINT_TIMEOUT_MS = 4000;

const never = (): (() => void) => () => undefined;

/** Google requires redirect mode on iOS. An iPad calls itself a Mac, but no Mac has a touch screen. */
function isIos(): boolean {
  const { userAgent, maxTouchPoints } = navigator;
  return /iPhone|iPad|iPod/.test(userAgent) || (userAgent.includes("Macintosh") && maxTouchPoints > 1);
}

export function GoogleButton({
  settings,
  choices: fixed,
  formId,
  hasCodeFlow,
  wasRefused,
  face,
  text,
}: GoogleButtonProps): ReactNode {
  const choices = useChoices(fixed, formId);
  const isRunning = useSyncExternalStore(
    never,
    () => true,
    () => false,
  );
  const [breaksPopups, setBreaksPopups] = useState(false);
  const [wasPressed, setWasPressed] = useState(false);
  // Some iOS versions never send g_csrf_token. Without the code flow, a popup is the only other way to try.
  const usesRedirect = breaksPopups || (isRunning && isIos() && (hasCodeFlow || !wasRefused));
  const [round, setRound] = useState(0);
  const [phase, setPhase] = useState<"loading" | "ready" | "failed" | "working">("loading");
  const [refusal, setRefusal] = useState<string>();
  // In redirect mode Google posts the credential, so the choices must be stored with the nonce.
  const nonce = useNonce(usesRedirect ? choices : fixed, round);
  if (nonce.breaksPopups && !breaksPopups) setBreaksPopups(true);

  const onPainted = useCallback(() => setPhase((now) => (now === "working" ? now : "ready")), []);
  const onFailure = useCallback(() => setPhase("failed"), []);
  useEffect(() => {
    if (phase !== "loading") return;
    const timer = setTimeout(onFailure, PAINT_TIMEOUT_MS);
    return () => clearTimeout(timer);
  }, [phase, onFailure]);

  const restart = useCallback((message?: string): void => {
    setRefusal(message);
    setPhase("loading");
    setRound((count) => count + 1);
  }, []);
  useEffect(() => {
    // The back button can bring the page back as it was left, with a used nonce.
    const onShow = ({ persisted }: PageTransitionEvent): void => (persisted ? restart() : undefined);
    addEventListener("pageshow", onShow);
    return () => removeEventListener("pageshow", onShow);
  }, [restart]);

  function onCredential(credential: string): void {
    setPhase("working");
    sendCredential(credential, choices).then(
      (next) => {
        const isSamePage = next.split("#")[0] === location.href.split("#")[0];
        location.replace(next);
        if (isSamePage && next.includes("#")) location.reload();
      },
      // Blocked cookies look like an expired nonce, and the page has named the real cause already.
      ({ message }: Error) => restart(keepsCookies() ? message || text.unreachable : undefined),
    );
  }

  const failure =
    nonce.failure === undefined ? phase === "failed" && text.didNotLoad : nonce.failure || text.unreachable;
  const problem = failure || refusal;
  const codeFlowHref = startHref("google", choices);
  const fallback = hasCodeFlow && <ProviderLink face={face} href={codeFlowHref} />;
  return (
    <div className="stack tight">
      <div className="google-slot" data-phase={failure ? "failed" : phase}>
        <GisBoundary key={round} onFailure={onFailure}>
          <GisButton
            // After a refusal, One Tap would offer the same account again, or pick it by itself, for ever.
            settings={round === 0 ? settings : { ...settings, oneTap: false }}
            onPress={() => setWasPressed(true)}
            {...{ nonce: nonce.value, usesRedirect, onCredential, onPainted, onFailure }}
          />
        </GisBoundary>
        {failure && fallback}
        <noscript>{fallback || <p className="hint">{text.needsScript}</p>}</noscript>
        {!isRunning && (
          <div className="unscripted">{fallback || <p className="hint">{text.scriptsBlocked}</p>}</div>
        )}
      </div>
      {hasCodeFlow && !failure && (wasRefused || (wasPressed && !usesRedirect)) && (
        // A popup that is blocked or stays blank gives the page no signal.
        <p className="centered hint">
          {text.notWorking} <a href={codeFlowHref}>{face.label}</a>
        </p>
      )}
      {phase === "working" && <Notice notice={{ tone: "success", text: text.working }} />}
      {problem && phase !== "working" && <Notice notice={{ tone: "error", text: problem }} />}
      {failure && (
        <button type="button" onClick={() => restart()}>
          {text.retry}
        </button>
      )}
    </div>
  );
}
