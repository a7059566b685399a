import { config } from "@/lib/platform/config/config";
import { APPLE_ENDPOINTS, missingAppleSettings } from "./client";
import { z } from "zod";
import { answeringAs, isPrivateName, probeProvider } from "@/lib/domain/providers/doctor";
import { serverUrl } from "@/lib/domain/providers/endpoints";
import { appleConsoleValues } from "./console";
import { isSound, type Examination } from "@/lib/platform/config/examination";
import { findingsOf, type Finding } from "@/lib/platform/config/finding";

const { ok, warning, error, unknown } = findingsOf("apple");

const SETTINGS = ["APPLE_CLIENT_ID", "APPLE_TEAM_ID", "APPLE_KEY_ID", "APPLE_PRIVATE_KEY"] as const;

export function checkApple(examination: Examination): Finding[] {
  const { APPLE_ENABLED, FOYER_ORIGIN: hub, FOYER_SIMULATOR_URL } = config();
  if (!APPLE_ENABLED) return [ok("Apple is turned off.")];

  const missing = missingAppleSettings(config()).filter((name) => !examination.refused.has(name));
  const findings = findSlips(examination);
  if (missing.length > 0) {
    findings.push(
      (missing.length === SETTINGS.length ? warning : error)(
        `The Apple button is disabled for lack of ${missing.join(", ")}.`,
        "Set what is missing from https://developer.apple.com/account/resources, or set APPLE_ENABLED=false.",
      ),
    );
  }
  if (missing.length > 0 || !isSound(examination, ...SETTINGS)) return findings;

  findings.push(ok("The key is a P-256 private key, as Apple issues."));
  if (FOYER_SIMULATOR_URL || !isSound(examination, "FOYER_ORIGIN")) return findings;
  const apple = appleConsoleValues(hub);
  findings.push(
    !apple || isPrivateName(hub.hostname)
      ? error(
          `Apple's console refuses ${hub.hostname}.`,
          "Use https on a domain of your own, or set APPLE_ENABLED=false.",
        )
      : unknown(
          "Only Apple knows whether it accepts the key, what is registered for the Services ID, and who may mail its relay addresses.",
          `In Apple's console, check the domain ${apple.domain}, the return URL ${apple.returnUrl}, the notification endpoint ${apple.notificationUrl} and MAIL_FROM as an email source. Then sign in once.`,
        ),
  );
  return findings;
}

function findSlips({ environment }: Examination): Finding[] {
  const {
    APPLE_CLIENT_ID: clientId,
    APPLE_TEAM_ID: teamId,
    APPLE_KEY_ID: keyId,
    APPLE_PRIVATE_KEY,
  } = config();
  const findings: Finding[] = [];

  if (APPLE_PRIVATE_KEY && environment.APPLE_PRIVATE_KEY?.includes("\\n")) {
    findings.push(
      warning(
        "APPLE_PRIVATE_KEY has \\n written out in place of line breaks. The hub reads them as line breaks.",
        "To be safe from tools that drop the backslashes, name the .p8 file in APPLE_PRIVATE_KEY_FILE.",
      ),
    );
  }
  if (clientId && (!/^[\w-]+(\.[\w-]+)+$/.test(clientId) || (teamId && clientId.startsWith(`${teamId}.`)))) {
    findings.push(
      error(
        "APPLE_CLIENT_ID is not a Services ID.",
        "Set it to the Services ID's identifier, such as com.example.web, without the team ID in front.",
      ),
    );
  }

  const idInFileName = /AuthKey_([A-Z0-9]{10})\.p8$/.exec(
    environment.APPLE_PRIVATE_KEY_FILE?.trim() ?? "",
  )?.[1];
  const whichIsWhich =
    "APPLE_KEY_ID is in the key's file name, AuthKey_KEYID.p8. APPLE_TEAM_ID is under Membership details.";
  if (teamId && teamId === keyId) {
    findings.push(error("APPLE_TEAM_ID and APPLE_KEY_ID are the same.", whichIsWhich));
  } else if (idInFileName && idInFileName === teamId) {
    findings.push(error("APPLE_TEAM_ID and APPLE_KEY_ID are swapped.", whichIsWhich));
  } else if (idInFileName && keyId && idInFileName !== keyId) {
    findings.push(error("APPLE_KEY_ID is not the ID in the key's file name.", whichIsWhich));
  }
  return findings;
}

export async function checkAppleKeys(examination: Examination): Promise<Finding[]> {
  const { APPLE_ENABLED, APPLE_CLIENT_ID, APPLE_NATIVE_CLIENT_IDS } = config();
  if (!APPLE_ENABLED || !(APPLE_CLIENT_ID ?? APPLE_NATIVE_CLIENT_IDS[0])) return [];
  const name = answeringAs("Apple");
  return probeProvider({ id: "apple", name }, examination, {
    what: `The key endpoint of ${name}`,
    url: serverUrl(APPLE_ENDPOINTS.keys),
    answer: z.object({ keys: z.array(z.object({ kid: z.string() })).min(1) }),
  });
}
