import type { GisMessage, GisPage, MomentListener, OneTap } from "./types";

/** Runs in the browser. As under FedCM, a listener hears only of skipped and dismissed prompts. */
export function createOneTap(page: GisPage): OneTap {
  type Moment = "skipped" | "dismissed";
  const coolDownHours = [2, 24, 7 * 24, 28 * 24];
  let closePrompt: ((moment: Moment, reason?: string) => void) | undefined;

  function notify(listener: MomentListener | undefined, moment: Moment, reason?: string): void {
    listener?.({
      getMomentType: () => moment,
      isDisplayMoment: () => false,
      isDisplayed: () => false,
      isNotDisplayed: () => false,
      getNotDisplayedReason: () => undefined,
      isSkippedMoment: () => moment === "skipped",
      getSkippedReason: () => undefined,
      isDismissedMoment: () => moment === "dismissed",
      getDismissedReason: () => reason,
    });
  }

  function startCoolDown(): void {
    const state = page.readState();
    const hours = coolDownHours[Math.min(state.i_l, coolDownHours.length - 1)] ?? 0;
    page.writeState({ ...state, i_l: state.i_l + 1, i_p: Date.now() + hours * 3_600_000 });
  }

  function prompt(listener?: MomentListener): void {
    closePrompt?.("dismissed", "flow_restarted");
    if (!page.config) return page.warn("Failed to prompt before calling initialize().");
    const { client_id, nonce, auto_select, cancel_on_tap_outside, prompt_parent_id } = page.config;
    const { persona, signedOut, i_p: quietUntil = 0 } = page.readState();
    if (!window.isSecureContext || quietUntil > Date.now()) return notify(listener, "skipped");

    const onTapOutside = (): void => closePrompt?.("skipped");
    const onMessage = (message: GisMessage): void => {
      if (message.type === "ready") {
        Object.assign(frame, { title: message.title, tabIndex: 0 });
        Object.assign(frame.style, {
          width: `min(${message.width}px, 100vw)`,
          height: `${message.height}px`,
        });
        if (cancel_on_tap_outside !== false) document.addEventListener("click", onTapOutside);
      } else if (message.type === "close") {
        startCoolDown();
        closePrompt?.("skipped");
      } else if (message.type === "credential") {
        closePrompt?.("dismissed", "credential_returned");
        page.deliver(message);
      }
    };
    const parameters = { client_id, nonce, persona, auto_select: auto_select && !signedOut };
    const channel = page.openChannel("/gsi/iframe/select", parameters, onMessage);
    const frame = page.createFrame(channel.url, "Sign in with Google Dialog");
    const parent = prompt_parent_id ? document.getElementById(prompt_parent_id) : null;
    if (!parent) Object.assign(frame.style, { position: "fixed", top: "0", right: "0", zIndex: "9999" });
    (parent ?? document.body).append(frame);

    closePrompt = (moment, reason) => {
      closePrompt = undefined;
      document.removeEventListener("click", onTapOutside);
      channel.close();
      frame.remove();
      notify(listener, moment, reason);
    };
  }

  return { prompt, cancel: () => closePrompt?.("dismissed", "cancel_called") };
}
