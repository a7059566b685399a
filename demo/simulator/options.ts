export const providers = ["google", "apple"] as const;
export type Provider = (typeof providers)[number];

/** What the Google Cloud Console would hold for one web client. */
export interface GoogleClient {
  clientId: string;
  clientSecret: string;
  origins: string[];
  redirectUris: string[];
}

/** What Apple's developer portal would hold for one Services ID. */
export interface AppleClient {
  clientId: string;
  teamId: string;
  keyId: string;
  publicKeyPem: string;
  redirectUris: string[];
  notificationUrl?: string;
}

export interface SimulatorOptions {
  /** The simulator's public origin, baked into its scripts and pages. */
  origin: string;
  /** When given, signing keys and Apple's consents persist there across restarts. */
  keyDirectory?: string;
  google: GoogleClient;
  apple: AppleClient;
}
