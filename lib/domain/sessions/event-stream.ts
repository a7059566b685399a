import { notices } from "@/lib/platform/db/notices";
import { FoyerError } from "@/lib/platform/http/errors";
import { repeat } from "@/lib/platform/process/repeat";
import { shared } from "@/lib/platform/process/shared";
import { SECOND_MS } from "@/lib/platform/process/time";
import { peekSession, type Credentials } from "./check";
import type { ActiveSession } from "./load";

const MAX_STREAMS = 5000;
const MAX_STREAMS_PER_USER = 20;
// Keeps proxies from closing a quiet stream, and catches expiry, for which there is no notice.
const HEARTBEAT_MS = 20 * SECOND_MS;

interface Stream {
  recheck(): void;
  close(): void;
}

const open = shared("event-streams", () => {
  const byUser = new Map<string, Set<Stream>>();
  const recheck = (streams: Set<Stream> | undefined): void => streams?.forEach((stream) => stream.recheck());
  // After the cache's own listeners have run, whichever was added first.
  notices().on("user", (userId) => queueMicrotask(() => recheck(byUser.get(userId))));
  notices().on("reset", () => queueMicrotask(() => byUser.forEach(recheck)));
  return { byUser, count: 0 };
});

/** Server-sent events for one signed-in page or app. Each notice about the user makes it look again. */
export function openEventStream(
  session: ActiveSession,
  credentials: Credentials,
  gone: AbortSignal,
): Response {
  const userId = session.user.id;
  const streams = open().byUser.get(userId) ?? new Set<Stream>();
  if (streams.size >= MAX_STREAMS_PER_USER) throw new FoyerError("RATE_LIMITED", { retryAfterSeconds: 30 });
  if (open().count >= MAX_STREAMS) throw new FoyerError("BUSY", { retryAfterSeconds: 30 });

  const { readable, writable } = new TransformStream<Uint8Array, Uint8Array>();
  const writer = writable.getWriter();
  const write = (text: string): void =>
    void writer.write(Buffer.from(`${text}\n\n`)).catch(() => stream.close());
  const send = (event: string, data: unknown): void =>
    write(`event: ${event}\ndata: ${JSON.stringify(data)}`);

  let { referralCount } = session.user;
  const watch = repeat("event-stream", HEARTBEAT_MS, async () => {
    const current = await peekSession(credentials, "events");
    if (!current) {
      send("signed-out", {});
      return stream.close();
    }
    // It falls when someone who was referred deletes their account.
    referralCount = Math.min(referralCount, current.user.referralCount);
    while (referralCount < current.user.referralCount)
      send("referral-signup", { referralCount: ++referralCount });
    write(": open");
  });
  const stream: Stream = {
    recheck: () => watch.wake(),
    close() {
      if (!streams.delete(stream)) return;
      if (streams.size === 0) open().byUser.delete(userId);
      open().count--;
      void watch.stop();
      writer.close().catch(() => undefined);
    },
  };

  send("ready", { referralCount });
  open().byUser.set(userId, streams.add(stream));
  open().count++;
  if (gone.aborted) stream.close();
  gone.addEventListener("abort", () => stream.close());
  writer.closed.catch(() => stream.close());
  return new Response(readable, {
    headers: {
      "content-type": "text/event-stream",
      // Compression, here or in nginx, would hold events back.
      "cache-control": "no-store, no-transform",
      "x-accel-buffering": "no",
    },
  });
}

/** Lets a server drain. Browsers reconnect by themselves. */
export function closeEventStreams(): void {
  for (const streams of open().byUser.values()) streams.forEach((stream) => stream.close());
}
