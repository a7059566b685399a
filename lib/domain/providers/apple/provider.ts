import icon from "@iconify-icons/logos/apple";
import { iconSvg, type Provider } from "@/lib/domain/providers/provider";
import { opaqueSubjectColumn } from "@/lib/domain/providers/subject-column";
import type { Settings } from "@/lib/platform/config/settings";
import { missingAppleSettings } from "./client";
import { appleAuthorizationUrl, proveAppleCode } from "./code-flow";
import { checkApple, checkAppleKeys } from "./doctor";

/** With the margins of Apple's own artwork, which is made to be as high as its button. */
function paddedMark(): string {
  return iconSvg({
    width: 31,
    height: 44,
    body: iconSvg(icon).replace("<svg", '<svg y="9" width="31" height="22"'),
  });
}

export function apple(settings: Settings): Provider {
  const missingSettings = missingAppleSettings(settings);
  const isReady = settings.APPLE_ENABLED && missingSettings.length === 0;
  return {
    id: "apple",
    name: "Apple",
    button: {
      wording: "continue",
      fill: ["#000000", "#ffffff"],
      stroke: ["#000000", "#ffffff"],
      text: ["#ffffff", "#000000"],
      font: "500 17px system-ui, sans-serif",
      mark: { file: "apple-button.svg", width: 28, height: 40, gap: 0, isBlack: true },
    },
    marks: { "apple.svg": () => iconSvg(icon), "apple-button.svg": paddedMark },
    isWanted: settings.APPLE_ENABLED,
    missingSettings,
    explainsMissingSettings: true,
    redirectFlow: isReady
      ? { returnsBy: "POST", authorizationUrl: appleAuthorizationUrl, prove: proveAppleCode }
      : undefined,
    withoutAddress: "refuse",
    subjectColumn: opaqueSubjectColumn("apple"),
    checks: [checkApple, checkAppleKeys],
  };
}
