import type { ProviderProof } from "@/lib/domain/methods/proof";
import { hubUrl } from "@/lib/domain/network/return-to";
import type { Examination } from "@/lib/platform/config/examination";
import type { Finding } from "@/lib/platform/config/finding";
import type { Fields } from "@/lib/platform/http/input";
import type { SubjectColumn } from "./subject-column";

/** What ties a provider's answer to the attempt that asked for it. */
export interface Trip {
  state: string;
  nonce: string;
  codeVerifier: string;
}

export interface RedirectFlow {
  /** How the provider sends the browser back. */
  returnsBy: "GET" | "POST";
  /** `asksWhichAccount` follows a sign-out, after which a provider would pick the same account again unasked. */
  authorizationUrl(trip: Trip, asksWhichAccount: boolean): Promise<string> | string;
  /** The callback has this trip's state and a code. The proof says how far the provider's word on the address goes. */
  prove(callback: Fields & { code: string }, trip: Trip): Promise<ProviderProof>;
}

type Colours = [light: string, dark: string];

/** A button as the provider's brand rules have it. */
export interface ButtonLook {
  wording: "continue" | "signIn";
  fill: Colours;
  stroke: Colours;
  text: Colours;
  font: string;
  /** `file` is one of `marks`. A black mark is turned white for the light theme, whose fill is then dark. */
  mark?: { file: string; width: number; height: number; gap: number; isBlack?: boolean };
}

/** All that the hub knows of one provider, as the present settings make it. */
export interface Provider {
  /** In its routes and its identities, so it never changes. */
  id: string;
  name: string;
  button: ButtonLook;
  /** Drawings by file name, served under /brand/. */
  marks: Record<string, () => string>;
  /** The operator wants it, whether or not it is fully set up. */
  isWanted: boolean;
  missingSettings: string[];
  /** While settings are missing, its button is shown disabled and says which. Otherwise it is not shown. */
  explainsMissingSettings?: boolean;
  /** Absent while it cannot be used. */
  redirectFlow?: RedirectFlow;
  /** What becomes of a new person for whom it gives no verified address. */
  withoutAddress: "refuse" | "confirm-by-mail";
  /** It would refuse to sign anyone in from this browser. */
  refusesBrowser?(userAgent: string): boolean;
  /** False for a subject from the time when the same id stood for another issuer. */
  issuesSubject?(subject: string): boolean;
  /** Without it, `foyer import` brings none of its identities. */
  subjectColumn?: SubjectColumn;
  /** The doctor's checks. They run side by side, each within a time limit. */
  checks: ((examination: Examination) => Promise<Finding[]> | Finding[])[];
}

export const isUsable = ({ isWanted, missingSettings }: Provider): boolean =>
  isWanted && missingSettings.length === 0;

export const callbackUrl = (id: string): string => hubUrl(`/auth/${id}/callback`);

/** The names of those settings that have no value. */
export function unset(settings: Record<string, unknown>): string[] {
  return Object.keys(settings).filter((name) => settings[name] === undefined);
}

export function iconSvg({
  width = 256,
  height = 256,
  body,
}: {
  width?: number;
  height?: number;
  body: string;
}): string {
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${height}">${body}</svg>`;
}
