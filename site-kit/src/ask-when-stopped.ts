/**
 * A Content-Security-Policy's `form-action` can stop a sign-out form, but no link. The same URL, opened as a link,
 * shows a page that asks. Returns how to stop.
 */
export function askWhenStopped(form: HTMLFormElement): () => void {
  const follow = ({ effectiveDirective, disposition }: SecurityPolicyViolationEvent): void => {
    if (effectiveDirective === "form-action" && disposition === "enforce") location.assign(form.action);
  };
  const watch = (): void => document.addEventListener("securitypolicyviolation", follow);

  form.addEventListener("submit", watch);
  return () => {
    form.removeEventListener("submit", watch);
    document.removeEventListener("securitypolicyviolation", follow);
  };
}
