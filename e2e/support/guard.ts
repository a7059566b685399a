import type { BrowserContext } from "@playwright/test";

const LOOPBACK = /^(127\.0\.0\.1|localhost|.+\.localhost|.+\.example\.test)$/;

const leavesLoopback = ({ protocol, hostname }: URL) =>
  /^(http|ws)s?:$/.test(protocol) && !LOOPBACK.test(hostname);

/** Collects what must never happen in any test: a request to the outside, a CSP violation, an uncaught error. */
export class Guard {
  readonly problems: string[] = [];
  /** Outside URLs that a test answers itself with a route of its own. */
  readonly intercepted: RegExp[] = [];

  async watch(context: BrowserContext) {
    await context.route(leavesLoopback, (route) => route.abort("blockedbyclient"));
    // Unlike a route, this also hears of each step of a redirect.
    context.on("request", (request) => {
      const url = request.url();
      if (leavesLoopback(new URL(url)) && !this.intercepted.some((pattern) => pattern.test(url)))
        this.problems.push(`Request to the outside: ${url}`);
    });
    context.on("weberror", (error) => this.problems.push(`Page error: ${error.error().stack}`));
    context.on("console", (message) => {
      if (/Content.Security.Policy/i.test(message.text())) this.problems.push(`CSP: ${message.text()}`);
    });
    return context;
  }
}
