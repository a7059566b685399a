import { connect, createServer, type AddressInfo, type Socket } from "node:net";
import { listen } from "@/lib/platform/process/listen";

export type NoticeFault = "dropped" | "silent" | "swallowed";

const NOTIFICATION = "A".charCodeAt(0);

/** Stands between a hub and PostgreSQL on loopback, and misbehaves on request. */
export async function startRelay(databaseUrl: string) {
  const sockets = new Set<Socket>();
  const listeners = new Set<Socket>();
  let fault: NoticeFault | undefined;
  let wanted: { text: string; onHeld: (release: () => void) => void } | undefined;

  const server = createServer({ noDelay: true }, (hub) => {
    const database = connect({ host: "127.0.0.1", port: Number(new URL(databaseUrl).port), noDelay: true });
    for (const socket of [hub, database]) {
      sockets.add(socket);
      socket.on("error", () => undefined);
      socket.on("close", () => {
        sockets.delete(socket);
        listeners.delete(socket);
        hub.destroy();
        database.destroy();
      });
    }
    hub.on("data", (bytes: Buffer) => {
      database.write(bytes);
      if (!bytes.includes("LISTEN ")) return;
      listeners.add(database);
      afflict(database);
    });
    database.on("data", (bytes: Buffer) => {
      if (fault === "swallowed" && listeners.has(database) && bytes[0] === NOTIFICATION) return;
      if (!wanted || !bytes.includes(wanted.text)) return void hub.write(bytes);
      database.pause();
      wanted.onHeld(() => hub.write(bytes, () => database.resume()));
      wanted = undefined;
    });
  });

  function afflict(listener: Socket) {
    if (fault === "dropped") listener.destroy();
    else if (fault === "silent") listener.pause();
    else listener.resume();
  }

  await listen(server, 0, "127.0.0.1");
  const url = new URL(databaseUrl);
  url.port = String((server.address() as AddressInfo).port);
  return {
    url: url.href,
    /** Affects only connections that listen, now and later. With no argument, it mends them. */
    setNotices(next?: NoticeFault) {
      fault = next;
      listeners.forEach(afflict);
    },
    /** Resolves once PostgreSQL has given an answer with this text in it, to the function that lets it through. */
    holdAnswerWith: (text: string) => new Promise<() => void>((onHeld) => (wanted = { text, onHeld })),
    close() {
      server.close();
      for (const socket of sockets) socket.destroy();
    },
  };
}

export type Relay = Awaited<ReturnType<typeof startRelay>>;
