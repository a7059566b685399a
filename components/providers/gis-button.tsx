import { GoogleLogin, googleLogout, GoogleOAuthProvider } from "@react-oauth/google";
import { Component, useEffect, useRef, useState, type ReactNode } from "react";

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
  onPress: () => void;
  onPainted: () => void;
  onFailure: () => void;
}

const POLL_MS = 100;
// Each new width loads a new frame from Google, so a window that is being dragged is left to settle.
const SETTLE_MS = 250;

/** Adding Google's script throws under a CSP that demands Trusted Types, which must not take the page with it. */
export class GisBoundary extends Component<{ onFailure: () => void; children: ReactNode }> {
  override state: { hasFailed?: true } = {};

  static getDerivedStateFromError = (): { hasFailed: true } => ({ hasFailed: true });

  override componentDidCatch(): void {
    this.props.onFailure();
  }

  override render(): ReactNode {
    return !this.state.hasFailed && this.props.children;
  }
}

/** Google's own button. It reports nothing when it fails, so this watches whether its frame ever takes up space. */
export function GisButton({
  settings,
  nonce,
  usesRedirect,
  onCredential,
  onPress,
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
      // The script first draws a button of its own, and leaves it there on an origin that Google does not know.
      if (!slot.current?.querySelector("iframe")?.clientHeight) return;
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
              click_listener={onPress}
            />
          )}
        </GoogleOAuthProvider>
      )}
    </div>
  );
}
