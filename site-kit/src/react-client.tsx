"use client";

import { useEffect, useRef, type ComponentPropsWithoutRef, type ReactElement } from "react";
import { askWhenStopped } from "./ask-when-stopped.js";
import { followLocation } from "./follow-location.js";

/** A link to a hub page that returns to wherever the browser is. */
export function ReturningLink(props: ComponentPropsWithoutRef<"a"> & { href: string }): ReactElement {
  const { href } = props;
  const link = useRef<HTMLAnchorElement>(null);
  useEffect(() => (link.current ? followLocation(link.current, href) : undefined), [href]);
  return <a {...props} ref={link} />;
}

interface SignOutFormProps extends ComponentPropsWithoutRef<"form"> {
  action: string;
  /** Returns to wherever the browser is. */
  followsLocation: boolean;
}

export function SignOutForm({ followsLocation, ...props }: SignOutFormProps): ReactElement {
  const { action } = props;
  const form = useRef<HTMLFormElement>(null);
  useEffect(() => (form.current ? askWhenStopped(form.current) : undefined), []);
  useEffect(
    () => (form.current && followsLocation ? followLocation(form.current, action) : undefined),
    [action, followsLocation],
  );
  return <form {...props} ref={form} />;
}
