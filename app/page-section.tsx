import type { ReactNode } from "react";
import { Section } from "@/components/section";
import type { Page } from "./current-page";

interface PageSectionProps {
  page: Page;
  id: string;
  title: string;
  description?: ReactNode;
  children?: ReactNode;
}

/** A section that shows the outcome of its own forms. */
export function PageSection({ page, ...section }: PageSectionProps): ReactNode {
  return <Section {...section} notice={page.query.section === section.id ? page.notice : undefined} />;
}
