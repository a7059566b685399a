import { setTimeout as sleep } from "node:timers/promises";

/** WebDriver's commands under Marionette's names, with their routes over HTTP. */
export const COMMANDS = {
  Navigate: "POST /url",
  GetCurrentURL: "GET /url",
  ExecuteScript: "POST /execute/sync",
  FindElement: "POST /element",
  ElementClick: "POST /element/ID/click",
  ElementSendKeys: "POST /element/ID/value",
  IsElementDisplayed: "GET /element/ID/displayed",
  GetWindowHandle: "GET /window",
  GetWindowHandles: "GET /window/handles",
  SwitchToWindow: "POST /window",
  SwitchToFrame: "POST /frame",
};

export interface Session {
  send(command: keyof typeof COMMANDS, parameters?: Record<string, unknown>): Promise<unknown>;
  close(): Promise<void>;
}

const ELEMENT = "element-6066-11e4-a52e-4f735466cecf";
const PATIENCE_MS = 40_000;

/** Tries until `attempt` neither throws nor answers false. */
export async function eventually<Result>(
  what: string,
  attempt: () => Promise<Result | false>,
): Promise<Result> {
  let cause: unknown;
  for (const end = Date.now() + PATIENCE_MS; Date.now() < end; await sleep(200)) {
    const result = await attempt().catch((error: unknown) => ((cause = error), false as const));
    if (result !== false) return result;
  }
  throw new Error(`Waited in vain for ${what}`, { cause });
}

/** Elements are named by XPath, and waited for. */
export class Driver {
  constructor(private readonly session: Session) {}

  open(url: string) {
    return this.session.send("Navigate", { url });
  }

  url() {
    return this.session.send("GetCurrentURL");
  }

  evaluate(expression: string) {
    return this.session.send("ExecuteScript", { script: `return ${expression}`, args: [] });
  }

  click(xpath: string) {
    return this.onElement(xpath, "ElementClick");
  }

  type(xpath: string, text: string) {
    return this.onElement(xpath, "ElementSendKeys", { text });
  }

  sees(xpath: string) {
    return this.onElement(xpath, "IsElementDisplayed");
  }

  /** Presses the button in Google's frame, and runs `choose` on the popup. */
  async inGooglePopup(choose: () => Promise<void>) {
    const { session } = this;
    const tab = await session.send("GetWindowHandle");
    await session.send("SwitchToFrame", { id: 0 });
    await this.click("//button");
    const popup = await eventually("the popup", async () => {
      return ((await session.send("GetWindowHandles")) as string[]).find((each) => each !== tab) ?? false;
    });
    await session.send("SwitchToWindow", { handle: popup });
    await choose().finally(() => session.send("SwitchToWindow", { handle: tab }));
  }

  private onElement(xpath: string, command: keyof typeof COMMANDS, parameters = {}) {
    return eventually(xpath, async () => {
      const found = await this.session.send("FindElement", { using: "xpath", value: xpath });
      // A click goes to a point, which moves while a page still waits for its stylesheet.
      if ((await this.evaluate("document.readyState")) !== "complete") return false;
      return this.session.send(command, { id: (found as Record<string, string>)[ELEMENT], ...parameters });
    });
  }
}
