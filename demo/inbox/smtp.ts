import type { AddressInfo } from "node:net";
import { simpleParser } from "mailparser";
import { SMTPServer, type SMTPServerDataStream, type SMTPServerSession } from "smtp-server";
import type { Mail, MailStore } from "./mail-store";

const maxMailBytes = 512 * 1024;

export interface SmtpReceiver {
  port: number;
  close(): Promise<void>;
}

async function readMail(stream: SMTPServerDataStream, session: SMTPServerSession): Promise<Omit<Mail, "id">> {
  const chunks: Buffer[] = [];
  // An oversized mail is still read to its end, or the sender would never hear the refusal.
  for await (const chunk of stream as AsyncIterable<Buffer>) {
    if (!stream.sizeExceeded) chunks.push(chunk);
  }
  if (stream.sizeExceeded) throw Object.assign(new Error("Message too large"), { responseCode: 552 });
  const parsed = await simpleParser(Buffer.concat(chunks));
  return {
    recipients: session.envelope.rcptTo.map(({ address }) => address),
    from: parsed.from?.text ?? "",
    subject: parsed.subject ?? "",
    text: parsed.text ?? "",
    html: parsed.html || "",
    date: new Date().toISOString(),
  };
}

export async function receiveMail(port: number, store: MailStore): Promise<SmtpReceiver> {
  const server = new SMTPServer({
    disabledCommands: ["AUTH", "STARTTLS"],
    disableReverseLookup: true,
    size: maxMailBytes,
    // A pooled sender never hangs up by itself.
    closeTimeout: 200,
    onData(stream, session, done) {
      readMail(stream, session)
        .then((mail) => store.add(mail))
        .then(() => done(), done);
    },
  });
  await new Promise<void>((resolve, reject) => {
    // The handler stays on, so that a sender who drops its connection later cannot crash the process.
    server.on("error", reject);
    server.listen(port, "127.0.0.1", resolve);
  });
  return {
    port: (server.server.address() as AddressInfo).port,
    close: () => new Promise((resolve) => server.close(resolve)),
  };
}
