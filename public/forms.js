// Looks after forms. It is a file of its own because a second CSP can block the inline script that starts Next.js.
/* global addEventListener, location, origin */
{
  // After this long the first try has been stopped or lost.
  const PATIENCE_MS = 8000;
  /** @type {{ form: HTMLFormElement, at: number } | undefined} */
  let last;

  // On a double click the browser drops the first answer, cookies and all, and the second finds its code used up.
  addEventListener(
    "submit",
    (event) => {
      const { target: form, timeStamp: at } = event;
      if (form.method !== "post") return;
      if (last?.form === form && at - last.at < PATIENCE_MS) {
        event.preventDefault();
        event.stopPropagation();
      } else last = { form, at };
    },
    true,
  );
  addEventListener("pagehide", () => (last = undefined));

  // See lib/flows/routes/onward.ts. A sibling's form to the hub is not even sent, so the hub's page takes its place.
  addEventListener("securitypolicyviolation", ({ effectiveDirective, disposition }) => {
    if (!last || effectiveDirective !== "form-action" || disposition !== "enforce") return;
    const next = last.form.action.startsWith(`${origin}/`) ? "/auth/onward" : last.form.action;
    location.assign(`${next}?return_to=${encodeURIComponent(location.href)}`);
  });
}
