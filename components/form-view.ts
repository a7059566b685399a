export interface FormView {
  action: string;
  /** Present only when the form comes back after being sent. */
  values?: Record<string, string | undefined>;
  errors: Record<string, string | undefined>;
}

export interface NoticeView {
  tone: "error" | "success" | "info";
  text: string;
}
