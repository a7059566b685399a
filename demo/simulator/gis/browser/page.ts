import type { GisMessage, GisPage, GisState } from "./types";

/** Runs in the browser. Styles go through the CSSOM, which a strict CSP allows. */
export function createGisPage(simulatorOrigin: string): GisPage {
  const script = document.currentScript;
  const scriptLocale = script instanceof HTMLScriptElement && new URL(script.src).searchParams.get("hl");

  const page: GisPage = {
    config: undefined,

    openChannel(path, parameters, listener) {
      const channel = page.randomId();
      const url = new URL(path, simulatorOrigin);
      const hl = parameters.hl ?? (scriptLocale || navigator.language);
      for (const [name, value] of Object.entries({ ...parameters, hl, channel, origin: location.origin })) {
        if (value) url.searchParams.set(name, String(value));
      }
      const receive = (event: MessageEvent<(GisMessage & { channel: string }) | null>): void => {
        if (event.origin === simulatorOrigin && event.data?.channel === channel) listener(event.data);
      };
      window.addEventListener("message", receive);
      return { url: url.href, close: () => window.removeEventListener("message", receive) };
    },

    createFrame(url, title) {
      const frame = Object.assign(document.createElement("iframe"), { src: url, title, tabIndex: -1 });
      // A frame whose colour scheme differs from its document's gets an opaque background.
      Object.assign(frame.style, {
        display: "block",
        width: "0",
        height: "0",
        border: "0",
        colorScheme: "light",
      });
      return frame;
    },

    deliver({ credential, selectBy, personaId }, buttonState) {
      page.writeState({ i_l: 0, persona: personaId });
      const clientId = page.config?.client_id ?? "";
      const response = { credential, select_by: selectBy, clientId, client_id: clientId };
      page.config?.callback?.(buttonState === undefined ? response : { ...response, state: buttonState });
    },

    readState() {
      try {
        const json = /(?:^|; )g_state=([^;]*)/.exec(document.cookie)?.[1] ?? "{}";
        return { i_l: 0, ...(JSON.parse(json) as Partial<GisState>) };
      } catch {
        return { i_l: 0 };
      }
    },

    // Raw JSON, as Google writes it: the quotes and commas trip strict cookie parsers.
    writeState(state) {
      const domain = page.config?.state_cookie_domain;
      const attributes = `Path=/; Max-Age=${180 * 86_400}${domain ? `; Domain=${domain}` : ""}`;
      document.cookie = `g_state=${JSON.stringify(state)}; ${attributes}`;
    },

    randomId: () =>
      Array.from(crypto.getRandomValues(new Uint32Array(4)), (part) => part.toString(16)).join(""),

    warn: (text) => console.warn(`[GSI_LOGGER]: ${text}`),
  };
  return page;
}
