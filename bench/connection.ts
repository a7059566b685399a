import { once } from "node:events";
import { connect, type Socket } from "node:net";

export interface Probe {
  request: Buffer;
  /** Text that the answer must hold, such as this person's address. */
  expected: string;
  status?: number;
}

interface RequestParts {
  host: string;
  headers?: Record<string, string>;
  json?: unknown;
}

export function httpRequest(path: string, { host, headers, json }: RequestParts): Buffer {
  const body = json === undefined ? "" : JSON.stringify(json);
  const all = {
    host,
    "user-agent": "bench",
    ...headers,
    ...(body && { "content-type": "application/json", "content-length": Buffer.byteLength(body) }),
  };
  const lines = Object.entries(all).map(([name, value]) => `${name}: ${value}\r\n`);
  return Buffer.from(`${body ? "POST" : "GET"} ${path} HTTP/1.1\r\n${lines.join("")}\r\n${body}`);
}

const ANSWER_TIMEOUT_MS = 60_000;

/** One keep-alive connection with one request at a time. node:http's client would be slower than the servers. */
export class Connection {
  private readonly socket: Socket;
  private received = "";
  private waiting?: { resolve: (answer: string) => void; reject: (error: Error) => void };

  private constructor(port: number) {
    const buffer = Buffer.allocUnsafe(65_536);
    const callback = (length: number): boolean => this.receive(buffer.toString("latin1", 0, length));
    this.socket = connect({ host: "127.0.0.1", port, noDelay: true, onread: { buffer, callback } });
    const fail = (): void =>
      this.waiting?.reject(new Error("The server closed a connection, or did not answer."));
    this.socket.on("error", fail).on("close", fail).setTimeout(ANSWER_TIMEOUT_MS, fail);
  }

  static async open(port: number): Promise<Connection> {
    const connection = new Connection(port);
    await once(connection.socket, "connect");
    return connection;
  }

  /** Every answer is checked, so that a server cannot be fast by being wrong. */
  async ask({ request, expected, status = 200 }: Probe): Promise<string> {
    const answer = await this.exchange(request);
    if (Number(answer.slice(9, 12)) === status && answer.includes(expected)) return answer;
    throw new Error(`Expected ${status} with ${expected}, but got:\n${answer.slice(0, 1000)}`);
  }

  exchange(request: Buffer): Promise<string> {
    return new Promise((resolve, reject) => {
      this.waiting = { resolve, reject };
      this.socket.write(request);
    });
  }

  close(): void {
    this.waiting = undefined;
    this.socket.destroy();
  }

  private receive(text: string): true {
    const answer = (this.received += text);
    const headEnd = answer.indexOf("\r\n\r\n");
    if (headEnd === -1) return true;
    const length = answer.startsWith("204", 9) ? "0" : /\r\ncontent-length: (\d+)/i.exec(answer)?.[1];
    if (
      length === undefined ? answer.endsWith("\r\n0\r\n\r\n") : answer.length >= headEnd + 4 + Number(length)
    ) {
      this.received = "";
      this.waiting?.resolve(answer);
    }
    return true;
  }
}
