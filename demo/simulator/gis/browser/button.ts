import type { ButtonOptions, Channel, GisPage, IdConfiguration, RenderButton } from "./types";

/** Runs in the browser. */
export function createRenderButton(page: GisPage): RenderButton {
  const buttonChannels = new WeakMap<HTMLElement, Channel>();
  let popupChannel: Channel | undefined;

  function openPopup({ client_id, nonce }: IdConfiguration, { state }: ButtonOptions): void {
    popupChannel?.close();
    // Only a credential is ever reported: a closed popup gives the page no signal.
    popupChannel = page.openChannel("/gsi/select", { client_id, nonce, ux_mode: "popup" }, (message) => {
      if (message.type === "credential") page.deliver(message, state);
    });
    if (!window.open(popupChannel.url, "gsi_chooser", "popup,width=500,height=680")) {
      page.warn("Failed to open popup window. Maybe blocked by the browser?");
    }
  }

  function redirect({ client_id, nonce, login_uri }: IdConfiguration, { state }: ButtonOptions): void {
    const csrfToken = page.randomId();
    // Only Chrome gets the attribute, so a browser that takes Lax as the default withholds the cookie.
    const sameSite = navigator.userAgent.includes("Chrome/") ? "; SameSite=None; Secure" : "";
    document.cookie = `g_csrf_token=${csrfToken}; Path=/; Max-Age=300${sameSite}`;
    const parameters = {
      client_id,
      nonce,
      state,
      ux_mode: "redirect",
      login_uri: login_uri ?? location.href.split("#")[0],
      g_csrf_token: csrfToken,
      page: location.href,
    };
    location.assign(page.openChannel("/gsi/select", parameters, () => undefined).url);
  }

  /** Stands in until the frame reports its size, which on an unregistered origin it never does. */
  function createLocalButton({ width }: ButtonOptions, onClick: () => void): HTMLElement {
    const button = Object.assign(document.createElement("div"), {
      role: "button",
      tabIndex: 0,
      textContent: "Sign in with Google",
      onclick: onClick,
      onkeydown: ({ key }: KeyboardEvent) => (key === "Enter" || key === " " ? onClick() : undefined),
    });
    Object.assign(button.style, {
      boxSizing: "border-box",
      width: `${Math.min(parseFloat(String(width)) || 200, 400)}px`,
      border: "1px solid #747775",
      borderRadius: "4px",
      background: "#fff",
      color: "#1f1f1f",
      font: "500 14px/38px system-ui, sans-serif",
      textAlign: "center",
      cursor: "pointer",
    });
    return button;
  }

  return (container, options = {}) => {
    if (!page.config) return page.warn("Failed to render button before calling initialize().");
    if (!container) return page.warn("Failed to render button because there is no parent.");
    // The button keeps this nonce, whatever a later initialize() says.
    const config = { ...page.config };
    const { type, theme, size, text, shape, logo_alignment, width, locale } = options;
    const look = { type, theme, size, text, shape, logo_alignment, width, hl: locale };

    const press = (): void => {
      options.click_listener?.();
      if (config.ux_mode === "redirect") redirect(config, options);
      else openPopup(config, options);
    };
    const localButton = createLocalButton(options, press);

    const channel = page.openChannel("/gsi/button", { client_id: config.client_id, ...look }, (message) => {
      if (message.type === "ready") {
        Object.assign(frame, { title: message.title, tabIndex: 0 });
        Object.assign(frame.style, { width: `${message.width}px`, height: `${message.height}px` });
        localButton.remove();
      } else if (message.type === "click") press();
    });
    const frame = page.createFrame(channel.url, "Sign in with Google Button");
    buttonChannels.get(container)?.close();
    buttonChannels.set(container, channel);
    container.replaceChildren(localButton, frame);
  };
}
