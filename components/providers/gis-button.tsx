import { GoogleLogin, googleLogout, GoogleOAuthProvider } from "@react-oauth/google";
import { useEffect, useRef, useState, type ReactNode } from "react";

export interface GisSettings {
  clientId: string;
  cspNonce?: string;
  locale: string;
  redirectUri: string;
  /** Set when a simulator stands in for Google. Its script sends the library's fixed URL to the simulator. */
  loaderUrl?: string;
  oneTap: boolean;
  autoSelect: boolean;
  hasSignedOut: boolean;
}

interface GisButtonProps {
  settings: GisSettings;
  nonce?: string;
  usesRedirect: boolean;
  onCredential: (credential: string) => void;
  onPainted: () => void;
  onFailure: () => void;
}

const POLL_MS = 100;
// Each new width loads a new frame from Google, so a window that is being dragged is left to settle.
const SETTLE_MS = 250;

/** Google's own button. It reports nothing when it fails, so this watches whether it ever takes up space. */
export function GisButton({
  settings,
  nonce,
  usesRedirect,
  onCredential,
  onPainted,
  onFailure,
}: GisButtonProps): ReactNode {
  const slot = useRef<HTMLDivElement>(null);
  const [width, setWidth] = useState<number>();
  const { loaderUrl, cspNonce } = settings;
  const [mayLoad, setMayLoad] = useState(!loaderUrl);

  // Google draws its button at a fixed width, so it is drawn again when a phone is turned.
  useEffect(() => {
    const measure = (): void => setWidth(slot.current?.clientWidth);
    let timer: ReturnType<typeof setTimeout> | undefined;
    const observer = new ResizeObserver(() => {
      clearTimeout(timer);
      timer = setTimeout(measure, SETTLE_MS);
    });
    measure();
    if (slot.current) observer.observe(slot.current);
    return () => {
      observer.disconnect();
      clearTimeout(timer);
    };
  }, []);

  useEffect(() => {
    if (!loaderUrl) return;
    const script = Object.assign(document.createElement("script"), {
      src: loaderUrl,
      nonce: cspNonce,
      onload: () => setMayLoad(true),
      onerror: onFailure,
    });
    document.head.append(script);
    return () => script.remove();
  }, [loaderUrl, cspNonce, onFailure]);

  useEffect(() => {
    const timer = setInterval(() => {
      const parts = Array.from(slot.current?.querySelectorAll("iframe, [role=button]") ?? []);
      if (!parts.some((part) => part.clientHeight > 0)) return;
      clearInterval(timer);
      onPainted();
    }, POLL_MS);
    return () => clearInterval(timer);
  }, [onPainted]);

  return (
    <div ref={slot} className="gis">
      {mayLoad && width !== undefined && (
        <GoogleOAuthProvider
          clientId={settings.clientId}
          nonce={cspNonce}
          locale={settings.locale}
          onScriptLoadSuccess={() => settings.hasSignedOut && googleLogout()}
          onScriptLoadError={onFailure}
        >
          {nonce && (
            <GoogleLogin
              // The library ignores a change of nonce, so a new one gets a new button.
              key={nonce}
              nonce={nonce}
              width={width}
              text="continue_with"
              logo_alignment="center"
              ux_mode={usesRedirect ? "redirect" : "popup"}
              login_uri={usesRedirect ? settings.redirectUri : undefined}
              useOneTap={settings.oneTap}
              auto_select={settings.autoSelect && !settings.hasSignedOut}
              onSuccess={({ credential }) => credential && onCredential(credential)}
              onError={onFailure}
            />
          )}
        </GoogleOAuthProvider>
      )}
    </div>
  );
}
