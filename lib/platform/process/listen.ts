import { once } from "node:events";
import { createServer, type AddressInfo, type Server } from "node:net";
import { StartupError } from "./startup-error";

export async function listen(server: Server, port: number, host: string): Promise<void> {
  try {
    await once(server.listen(port, host), "listening");
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === "EADDRINUSE") {
      throw new StartupError(
        `Port ${port} is already in use. Stop what uses it, or set PORT to another number.`,
      );
    }
    throw new StartupError(`Cannot listen on ${host}:${port} (${code}). Check HOST and PORT.`);
  }
}

/** Checks that a loopback port is free, or finds one that is. */
export async function freePort(port = 0): Promise<number> {
  const server = createServer();
  await listen(server, port, "127.0.0.1");
  const address = server.address() as AddressInfo;
  await once(server.close(), "close");
  return address.port;
}
