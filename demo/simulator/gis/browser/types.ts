export interface CredentialResponse {
  credential: string;
  select_by: string;
  clientId: string;
  client_id: string;
  state?: string;
}

export interface IdConfiguration {
  client_id?: string;
  callback?: (response: CredentialResponse) => void;
  nonce?: string;
  ux_mode?: string;
  login_uri?: string;
  auto_select?: boolean;
  cancel_on_tap_outside?: boolean;
  prompt_parent_id?: string;
  state_cookie_domain?: string;
}

export interface ButtonOptions {
  type?: string;
  theme?: string;
  size?: string;
  text?: string;
  shape?: string;
  logo_alignment?: string;
  width?: string | number;
  locale?: string;
  state?: string;
  click_listener?: () => void;
}

export interface CredentialMessage {
  type: "credential";
  credential: string;
  selectBy: string;
  personaId: string;
}

/** What the simulator's frames and popup tell the page. */
export type GisMessage =
  | { type: "ready"; width: number; height: number; title: string }
  | { type: "click" }
  | { type: "close" }
  | CredentialMessage;

/** Where a frame or popup sends its messages. The channel tells one frame's from another's. */
export interface Recipient {
  origin: string;
  channel: string;
}

/** The `g_state` cookie. `i_l` counts dismissals and `i_p` ends the cool-down, as in Google's. */
export interface GisState {
  i_l: number;
  i_p?: number;
  persona?: string;
  signedOut?: boolean;
}

export type UrlParameters = Record<string, string | number | boolean | undefined>;

export interface Channel {
  url: string;
  close(): void;
}

/** What the button and One Tap share on one page. */
export interface GisPage {
  config: IdConfiguration | undefined;
  openChannel(path: string, parameters: UrlParameters, listener: (message: GisMessage) => void): Channel;
  createFrame(url: string, title: string): HTMLIFrameElement;
  deliver(message: CredentialMessage, buttonState?: string): void;
  readState(): GisState;
  writeState(state: GisState): void;
  randomId(): string;
  warn(text: string): void;
}

export type RenderButton = (container: HTMLElement | null, options?: ButtonOptions) => void;

export type MomentListener = (notification: Record<string, () => string | boolean | undefined>) => void;

export interface OneTap {
  prompt: (listener?: MomentListener) => void;
  cancel: () => void;
}
