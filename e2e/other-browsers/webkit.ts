import { freePorts, temporaryFolder } from "../support/program";
import { COMMANDS, eventually, type Session } from "./driver";
import { launch } from "./launch";

/** WebKitGTK's MiniBrowser on a virtual display. */
export async function startWebKit(driverPath: string): Promise<Session> {
  const port = await freePorts();
  const close = launch(["xvfb-run", "--auto-servernum", driverPath, `--port=${port}`], temporaryFolder());

  async function call(method: string, path: string, body: object = {}) {
    const response = await fetch(`http://127.0.0.1:${port}${path}`, {
      method,
      body: method === "POST" ? JSON.stringify(body) : undefined,
      signal: AbortSignal.timeout(60_000),
    });
    const { value } = await response.json();
    if (!response.ok) throw new Error(`${path}: ${value.error} ${value.message}`);
    return value;
  }

  try {
    await eventually("WebKitWebDriver", () => call("GET", "/status"));
    const capabilities = { alwaysMatch: { acceptInsecureCerts: true } };
    const { sessionId } = await call("POST", "/session", { capabilities });
    const send: Session["send"] = (command, parameters) => {
      const [method, path] = COMMANDS[command].replace("ID", String(parameters?.id)).split(" ");
      return call(method!, `/session/${sessionId}${path}`, parameters);
    };
    return { send, close };
  } catch (error) {
    await close();
    throw error;
  }
}
