import { OAuthError } from "./oauth";

const deliveryTimeoutMs = 10_000;

/** Posts to the client's server, and returns the status of its answer. */
export async function deliver(url: string | undefined, contentType: string, body: string): Promise<number> {
  if (!url) throw new OAuthError(400, "invalid_request", "No notification URL is registered.");
  try {
    const response = await fetch(url, {
      method: "POST",
      headers: { "Content-Type": contentType },
      body,
      redirect: "manual",
      signal: AbortSignal.timeout(deliveryTimeoutMs),
    });
    await response.body?.cancel();
    return response.status;
  } catch {
    throw new OAuthError(502, "delivery_failed", `${url} did not answer.`);
  }
}
