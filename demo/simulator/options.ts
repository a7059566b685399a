export const providers = ["google", "apple", "microsoft", "github", "oidc"] as const;
export type Provider = (typeof providers)[number];

/** Those that also hand an ID token straight to a page or an app. */
export const idTokenProviders = ["google", "apple"] as const;
export type IdTokenProvider = (typeof idTokenProviders)[number];

/** A client that proves itself with a secret. */
export interface WebClient {
  clientId: string;
  clientSecret: string;
  redirectUris: string[];
}

/** What the Google Cloud Console would hold for one web client. */
export interface GoogleClient extends WebClient {
  origins: string[];
  /** Where the client's server listens for security events, on loopback. */
  eventsUrl?: string;
}

/** What the Entra admin center would hold for one app registration. */
export interface MicrosoftClient extends WebClient {
  /** The ID or domain of a tenant that exists besides the simulator's own. */
  tenant?: string;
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
  /** When given, keys, Apple's consents and Google's event stream persist there across restarts. */
  keyDirectory?: string;
  google: GoogleClient;
  apple: AppleClient;
  microsoft: MicrosoftClient;
  github: WebClient;
  /** The clients of the generic OpenID issuer, which is off without any. */
  oidc: WebClient[];
}
