import type { GisPage, IdConfiguration, OneTap, RenderButton } from "./types";

/** Runs in the browser: defines `google.accounts.id`. */
export function installGis(
  simulatorOrigin: string,
  createPage: (simulatorOrigin: string) => GisPage,
  createRenderButton: (page: GisPage) => RenderButton,
  createOneTap: (page: GisPage) => OneTap,
): void {
  const globals = window as unknown as { google?: { accounts?: { id?: object } } };
  // React's Strict Mode adds the script twice.
  if (globals.google?.accounts?.id) return;

  const page = createPage(simulatorOrigin);
  const id = {
    initialize(config: IdConfiguration): void {
      if (page.config) {
        page.warn("google.accounts.id.initialize() is called multiple times. Only the last one is used.");
      }
      page.config = { ...config };
    },
    renderButton: createRenderButton(page),
    ...createOneTap(page),
    disableAutoSelect: (): void => page.writeState({ ...page.readState(), signedOut: true }),
  };
  globals.google = { ...globals.google, accounts: { id } };
}
