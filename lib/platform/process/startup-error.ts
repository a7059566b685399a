/** A failure that the operator can fix. Its message is printed alone, with no stack. */
export class StartupError extends Error {
  override name = "StartupError";
}

export function explainFailure(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  return error.name === "StartupError" ? error.message : (error.stack ?? error.message);
}
