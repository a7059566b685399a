import type { ReactNode } from "react";

/** The empty Next.js page that /login is weighed against. */
export default function EmptyPage(): ReactNode {
  return null;
}
