// No "use client" and no hooks here: in a server component this file runs on the server, where it can
// read FOYER_ORIGIN, and only the part that needs the browser's URL is sent to the client.
import type { CSSProperties, ReactElement } from "react";
import { providerButtonStyle, signOutButtonStyle, type Theme } from "./button-look.js";
import { providerButtonPage, signOutPage, withReturnTo } from "./hub-pages.js";
import { LABELS, pickLanguage } from "./labels.js";
import { FoyerOptionsError, resolveEntrance, resolveSiteOrigin } from "./options.js";
import { providerButton, type ProviderId } from "./providers.js";
import { ReturningLink, SignOutForm } from "./react-client.js";
import { absoluteReturnUrl } from "./urls.js";

export type { Theme };

export interface ButtonProps {
  /** Default: `FOYER_ORIGIN`. A client component must pass it, as browsers have no environment. */
  hubOrigin?: string;
  /** Default: `FOYER_MAPPED`. A client component on a mapped site must pass it too. */
  mapped?: boolean;
  /** The whole URL to come back to. Default: the browser's URL at the time of the click. */
  returnTo?: string | URL;
  /** A language tag. German has its own labels; any other gives English. */
  lang?: string;
  /** Default: `light`. */
  theme?: Theme;
  className?: string;
  style?: CSSProperties;
}

export interface ProviderButtonProps extends ButtonProps {
  provider: ProviderId;
  /** What the button calls an OpenID issuer. Default: its id. */
  name?: string;
}

export function ContinueWithGoogle(props: ButtonProps): ReactElement {
  return <ContinueWith {...props} provider="google" />;
}

export function ContinueWithApple(props: ButtonProps): ReactElement {
  return <ContinueWith {...props} provider="apple" />;
}

export function ContinueWithMicrosoft(props: ButtonProps): ReactElement {
  return <ContinueWith {...props} provider="microsoft" />;
}

export function ContinueWithGitHub(props: ButtonProps): ReactElement {
  return <ContinueWith {...props} provider="github" />;
}

/** Signs the person out of the whole network. */
export function SignOutButton({
  hubOrigin,
  mapped,
  returnTo,
  lang,
  theme = "light",
  className,
  style,
}: ButtonProps): ReactElement {
  const language = pickLanguage(lang);
  const action = hubTarget(signOutPage(resolveEntrance({ hubOrigin, mapped })), returnTo);
  return (
    <SignOutForm method="post" action={action} followsLocation={!returnTo}>
      <button
        type="submit"
        lang={language}
        className={className}
        style={{ ...signOutButtonStyle(theme), ...style }}
      >
        {LABELS[language].signOut}
      </button>
    </SignOutForm>
  );
}

/** Any provider's button, by its id. An OpenID issuer's is neutral and has no mark. */
export function ContinueWith(props: ProviderButtonProps): ReactElement {
  const { provider, name, hubOrigin, mapped, returnTo, lang, theme = "light", className, style } = props;
  if (!provider) throw new FoyerOptionsError('ContinueWith needs a provider, such as provider="corp".');
  const { label, look, mark } = providerButton(provider, name);
  const entrance = resolveEntrance({ hubOrigin, mapped });
  const language = pickLanguage(lang);
  const Link = returnTo ? "a" : ReturningLink;
  return (
    <Link
      href={hubTarget(providerButtonPage(entrance, provider), returnTo)}
      lang={language}
      className={className}
      style={{ ...providerButtonStyle(look, theme), ...style }}
    >
      {mark && (
        <img
          src={new URL(mark.path, entrance.hub).href}
          alt=""
          crossOrigin="anonymous"
          width={mark.width}
          height={mark.height}
          style={mark.style}
        />
      )}
      {label[language]}
    </Link>
  );
}

function hubTarget(page: string, returnTo: ButtonProps["returnTo"]): string {
  return withReturnTo(page, returnTo ? absoluteReturnUrl(returnTo, resolveSiteOrigin({})) : undefined);
}
