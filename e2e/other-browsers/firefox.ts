import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { connect, type Socket } from "node:net";
import path from "node:path";
import { freePorts, temporaryFolder } from "../support/program";
import { eventually, type Session } from "./driver";
import { launch } from "./launch";

/** Marionette sends each message as its length in bytes, a colon and JSON. */
async function* messagesOf(socket: Socket) {
  let pending = Buffer.alloc(0);
  for await (const chunk of socket) {
    pending = Buffer.concat([pending, chunk]);
    for (let start; (start = pending.indexOf(":") + 1) > 0;) {
      const end = start + parseInt(pending.toString("ascii", 0, start));
      if (pending.length < end) break;
      yield JSON.parse(pending.toString("utf8", start, end));
      pending = pending.subarray(end);
    }
  }
}

/** The stock Firefox. Debian has no geckodriver, and Playwright needs a newer one, so this speaks Marionette itself. */
export async function startFirefox(program: string): Promise<Session> {
  const [port, profile] = [await freePorts(), temporaryFolder()];
  // Without DNS it reaches nothing but *.localhost.
  const preferences = { "marionette.port": port, "network.proxy.type": 0, "network.dns.disabled": true };
  const lines = Object.entries(preferences).map(([name, value]) => `user_pref("${name}", ${value});\n`);
  writeFileSync(path.join(profile, "user.js"), lines.join(""));
  const close = launch([program, "--headless", "--marionette", "--no-remote", "--profile", profile], profile);

  try {
    const socket = await eventually("Marionette", async () => {
      const trying = connect(port, "127.0.0.1");
      await once(trying, "connect");
      return trying;
    });
    const messages = messagesOf(socket);
    let count = 0;
    const send = async (command: string, parameters: object = {}) => {
      const json = JSON.stringify([0, ++count, `WebDriver:${command}`, parameters]);
      socket.write(`${Buffer.byteLength(json)}:${json}`);
      const [, , error, result] = (await messages.next()).value;
      if (error) throw new Error(`${command}: ${error.error} ${error.message}`);
      return result && "value" in result ? result.value : result;
    };
    // Its greeting.
    await messages.next();
    await send("NewSession", { acceptInsecureCerts: true });
    return { send, close: () => (socket.destroy(), close()) };
  } catch (error) {
    await close();
    throw error;
  }
}
