import { silentCheck } from "foyer-site";

export const config = { matcher: "/" };

export function proxy(request: Request): Promise<Response | undefined> {
  return silentCheck(request);
}
