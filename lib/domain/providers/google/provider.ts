import icon from "@iconify-icons/logos/google-icon";
import { iconSvg, unset, type Provider } from "@/lib/domain/providers/provider";
import { opaqueSubjectColumn } from "@/lib/domain/providers/subject-column";
import type { Settings } from "@/lib/platform/config/settings";
import { googleAuthorizationUrl, proveGoogleCode } from "./code-flow";
import { checkGoogle, checkGoogleKeys } from "./doctor";
import { isInAppBrowser } from "./in-app-browser";

export function google({
  GOOGLE_OAUTH_ENABLED,
  GOOGLE_OAUTH_CLIENT_ID,
  GOOGLE_OAUTH_CLIENT_SECRET,
}: Settings): Provider {
  // Without the secret it has only the button that Google's script draws.
  const hasCodeFlow = GOOGLE_OAUTH_ENABLED && GOOGLE_OAUTH_CLIENT_ID && GOOGLE_OAUTH_CLIENT_SECRET;
  return {
    id: "google",
    name: "Google",
    button: {
      wording: "continue",
      fill: ["#ffffff", "#ffffff"],
      stroke: ["#747775", "#747775"],
      text: ["#1f1f1f", "#1f1f1f"],
      font: '500 14px "Google Sans", Roboto, system-ui, sans-serif',
      mark: { file: "google.svg", width: 18, height: 18, gap: 10 },
    },
    marks: { "google.svg": () => iconSvg(icon) },
    isWanted: GOOGLE_OAUTH_ENABLED,
    missingSettings: unset({ GOOGLE_OAUTH_CLIENT_ID }),
    explainsMissingSettings: true,
    redirectFlow: hasCodeFlow
      ? { returnsBy: "GET", authorizationUrl: googleAuthorizationUrl, prove: proveGoogleCode }
      : undefined,
    withoutAddress: "refuse",
    refusesBrowser: isInAppBrowser,
    subjectColumn: opaqueSubjectColumn("google"),
    checks: [checkGoogle, checkGoogleKeys],
  };
}
