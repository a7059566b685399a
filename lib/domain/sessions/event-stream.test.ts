import { expect, it, onTestFinished } from "vitest";
import { useHub } from "@/test/hub";
import { peekSession } from "./check";
import { closeEventStreams, openEventStream } from "./event-stream";

const hub = useHub();

it("keeps 5,000 streams open in all, and refuses more until one has closed", async () => {
  const credentials = { cookie: (await hub.signedIn()).cookieHeader, address: () => "127.0.0.1" };
  const session = (await peekSession(credentials, "events"))!;
  onTestFinished(closeEventStreams);
  function openFor(person: number) {
    const gone = new AbortController();
    openEventStream(
      { ...session, user: { ...session.user, id: `person ${person}` } },
      credentials,
      gone.signal,
    );
    return gone;
  }

  const streams = Array.from({ length: 5000 }, (_, person) => openFor(person));
  expect(() => openFor(5000)).toThrow(expect.objectContaining({ code: "BUSY" }));
  streams[0]!.abort();
  expect(() => openFor(5000)).not.toThrow();
});
