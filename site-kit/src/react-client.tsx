"use client";

import { useEffect, useRef, type ComponentPropsWithoutRef, type ReactElement } from "react";
import { followLocation } from "./follow-location.js";

/** A link to a hub page that returns to wherever the browser is. */
export function ReturningLink(props: ComponentPropsWithoutRef<"a"> & { href: string }): ReactElement {
  const { href } = props;
  const link = useRef<HTMLAnchorElement>(null);
  useEffect(() => (link.current ? followLocation(link.current, href) : undefined), [href]);
  return <a {...props} ref={link} />;
}

/** A form for a hub page that returns to wherever the browser is. */
export function ReturningForm(props: ComponentPropsWithoutRef<"form"> & { action: string }): ReactElement {
  const { action } = props;
  const form = useRef<HTMLFormElement>(null);
  useEffect(() => (form.current ? followLocation(form.current, action) : undefined), [action]);
  return <form {...props} ref={form} />;
}
