import type { SetUp } from "@/lib/domain/providers/set-up";
import { googleConsoleValues } from "./console";
import { findGoogleSlips } from "./doctor";

export const googleSetUp: SetUp = {
  id: "google",
  name: "Google",
  asks: [
    {
      setting: "GOOGLE_OAUTH_CLIENT_ID",
      flag: "--google-client-id <id>",
      help: "of an OAuth client of type Web application",
      question: "Google client ID (Enter to add it later)",
    },
    {
      setting: "GOOGLE_OAUTH_CLIENT_SECRET",
      flag: "--google-client-secret <secret>",
      help: "of the same client",
      question: "Google client secret",
      isSecret: true,
    },
  ],
  comment: "To go without Google, add GOOGLE_OAUTH_ENABLED=false.",
  acceptsLocalhost: true,
  findSlips: (settings) =>
    findGoogleSlips(settings.GOOGLE_OAUTH_CLIENT_ID, settings.GOOGLE_OAUTH_CLIENT_SECRET),
  toRegister(hub) {
    const values = googleConsoleValues(hub);
    return {
      values,
      advice:
        "Google: at https://console.cloud.google.com/auth/clients make a client of type Web application.",
      rows: [
        ...values.origins.map((origin) => ["Authorized JavaScript origin", origin]),
        ["Authorized redirect URI", values.redirectUri],
      ],
    };
  },
};
