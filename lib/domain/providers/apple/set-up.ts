import type { SetUp } from "@/lib/domain/providers/set-up";
import { appleConsoleValues } from "./console";

export const appleSetUp: SetUp = {
  id: "apple",
  name: "Apple",
  asks: [
    {
      setting: "APPLE_CLIENT_ID",
      flag: "--apple-client-id <id>",
      help: "the Services ID",
      question: "Apple Services ID (Enter to add it later)",
    },
    {
      setting: "APPLE_TEAM_ID",
      flag: "--apple-team-id <id>",
      help: "from Membership details",
      question: "Apple team ID",
    },
    {
      setting: "APPLE_KEY_ID",
      flag: "--apple-key-id <id>",
      help: "of the Sign in with Apple key",
      question: "Apple key ID",
    },
    {
      setting: "APPLE_PRIVATE_KEY_FILE",
      flag: "--apple-key-file <file>",
      help: "that key's .p8 file",
      question: "Path of Apple's .p8 file",
      isPath: true,
    },
  ],
  comment: "To go without Apple, add APPLE_ENABLED=false.",
  acceptsLocalhost: false,
  toRegister(hub) {
    const values = appleConsoleValues(hub);
    if (!values)
      return {
        values,
        advice: "Apple does not accept localhost, so there is nothing to register.",
        rows: [],
      };
    return {
      values,
      advice:
        "Apple: at https://developer.apple.com/account/resources make an App ID, a Services ID and a key, each with Sign in with Apple.",
      rows: [
        ["Services ID: Domains and Subdomains", values.domain],
        ["Services ID: Return URLs", values.returnUrl],
        ["App ID: Server-to-Server Notification Endpoint", values.notificationUrl],
      ],
    };
  },
};
