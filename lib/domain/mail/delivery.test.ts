import { once } from "node:events";
import { createServer, type AddressInfo, type Socket } from "node:net";
import { simpleParser } from "mailparser";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { db, transaction } from "@/lib/platform/db/client";
import { LOCALES } from "@/lib/platform/i18n/locale";
import { freePort } from "@/lib/platform/process/listen";
import { DAY_MS, fromNow, MINUTE_MS } from "@/lib/platform/process/time";
import en from "@/messages/en.json";
import { createUser, flowsOf, PASSWORD, times } from "@/test/flows";
import { useHub } from "@/test/hub";
import { failedMail, queued, queueWelcome, untilOutboxIsEmpty } from "@/test/outbox";
import { subjectsSentTo } from "@/test/records";
import { uniqueEmail } from "@/test/simulated";
import { refusal, startSmtp } from "@/test/smtp";
import { composeMail, type Letter } from "./compose";
import { deliverDueMail } from "./delivery";
import { queueMail } from "./outbox";
import * as queue from "./queue";

const hub = useHub();
const { appPassword } = flowsOf(hub);

const sendTo = (port: number) => hub.configure({ SMTP_URL: `smtp://127.0.0.1:${port}` });

/** A mail server of the test's own, for the raw message and for refusals. */
async function useSmtp(options?: Parameters<typeof startSmtp>[0]) {
  const { port, messages } = await startSmtp(options);
  sendTo(port);
  return messages;
}

describe("a letter", () => {
  const values = {
    provider: "Google",
    providers: "Google",
    email: "a@example.org",
    way: "provider",
    left: 3,
    mayAsk: "true",
    place: "Wiki",
    days: 14,
    hours: 24,
  };

  it.each(Object.keys(en.mail.letters) as Letter["template"][])(
    "%s has both parts in both languages",
    (template) => {
      const letter = { template, values, actionUrl: "https://id.example.test/?a=1&b=2" };
      const mails = LOCALES.map((locale) => composeMail({ name: "<img src=x> {network}", locale }, letter));
      expect(new Set(mails.map(({ subject }) => subject)).size).toBe(LOCALES.length);
      for (const [index, { subject, text, html }] of mails.entries()) {
        expect(text).toContain(" <img src=x> {network},\n");
        expect(text).toContain(letter.actionUrl);
        expect(subject + text.slice(text.indexOf("\n"))).not.toMatch(/[{}]|mail\.letters/);
        expect(html).toContain(`<html lang="${LOCALES[index]}">`);
        expect(html).toContain('href="https://id.example.test/?a=1&#38;b=2"');
        expect(html).not.toContain("<img");
      }
    },
  );

  it("goes out as text and HTML in the person's language, with a hostile name as text", async () => {
    const messages = await useSmtp();
    const browser = Object.assign(hub.browser(), { headers: { "accept-language": "de" } });
    const name = "<img src=x>\r\nBcc: eve@example.org";
    const { user } = (await hub.simulated.pressGoogleButton(browser, { name })).json;
    await expect.poll(() => messages.length).toBe(1);
    const mail = await simpleParser(messages[0]!);
    expect(mail).toMatchObject({ subject: "Willkommen bei Foyer Demo", to: { text: user.email } });
    expect(mail.headers.get("content-type")).toMatchObject({ value: "multipart/alternative" });
    expect(JSON.stringify(mail.headerLines)).not.toContain("eve@");
    expect(mail.text).toContain("Hallo <img src=x> Bcc: eve@example.org,");
    expect(mail.html).toContain("Hallo &#60;img src=x&#62;");
  });

  it("is in the account's language, not that of whoever asks for it", async () => {
    const { email } = await createUser({ locale: "de" });
    await hub.app().post("/api/auth/password/forgot", { email }, { headers: { "accept-language": "en" } });
    expect(await subjectsSentTo(hub.simulated, email)).toEqual(["Setze dein Passwort für Foyer Demo zurück"]);
  });
});

describe("the outbox", () => {
  it("keeps mail, sealed, while the server is dead, and delivers it once it is back", async () => {
    const [port, email] = [await freePort(), uniqueEmail()];
    sendTo(port);
    expect(
      (await hub.app().post("/api/auth/password/signup", { email, password: PASSWORD, terms: true })).status,
    ).toBe(202);
    await expect
      .poll(async () => (await queued(email))?.lastError)
      .toMatch(/^No mail server answers.*ECONNREFUSED/);
    expect(JSON.stringify(await queued(email))).not.toContain("token=");

    const messages = await useSmtp({ port });
    await expect.poll(() => queued(email)).toBeNull();
    expect(messages).toEqual([expect.stringContaining(`To: ${email}`)]);
  });

  it("keeps mail for a URL whose host is no name at all", async () => {
    const email = uniqueEmail();
    hub.configure({ SMTP_URL: "smtp://me:hush@no%20name" });
    await queueWelcome(email);
    expect((await failedMail(email)).lastError).toMatch(/ERR_INVALID_URL.*Check the host/);
    hub.configure({});
    await hub.simulated.waitForMail(email, /^Welcome/);
  });

  it("lets a sign-up finish while the server has yet to say a word", async () => {
    const sockets: Socket[] = [];
    const silent = createServer((socket) => sockets.push(socket));
    await once(silent.listen(0, "127.0.0.1"), "listening");
    sendTo((silent.address() as AddressInfo).port);
    const { user } = await hub.signedIn();
    await expect.poll(() => sockets.length).toBe(1);

    hub.configure({});
    silent.close();
    sockets[0]!.destroy();
    await hub.simulated.waitForMail(user.email, /^Welcome/);
  });

  it.each([
    [450, 0, expect.any(Date)],
    [550, 0, null],
    [450, 4, null],
  ])("after a %i for mail %i days old, tries next at %s", async (responseCode, days, nextTryAt) => {
    await useSmtp({
      onRcptTo: (_to, _session, done) => done(refusal(responseCode)),
    });
    const user = await createUser();
    await transaction(async (tx) => {
      await queueMail(tx, user, { template: "welcome" });
      await tx.mail.updateMany({ where: { userId: user.id }, data: { createdAt: fromNow(-days * DAY_MS) } });
    });
    await expect
      .poll(() => queued(user.email))
      .toMatchObject({ lastError: `EENVELOPE ${responseCode} RCPT TO`, nextTryAt });
    await db().mail.deleteMany();
  });

  it.each([
    [0, false, 15],
    [30, false, 15],
    [90, false, 300],
    [0, true, 15],
    [8, true, 120],
    [30, true, 300],
  ])("after %i minutes of failures (refused: %s) pauses for %i s", (minutes, wasRefused, seconds) => {
    const nextTryAt = queue.nextTryOf(
      { createdAt: fromNow(-minutes * MINUTE_MS), tries: 20 },
      { wasRefused },
    );
    expect(Math.round((Number(nextTryAt) - Date.now()) / 5000) * 5).toBe(seconds);
  });

  it("sends other mail while one is slow, and keeps the slow one from other senders", async () => {
    const slow = uniqueEmail();
    let accept = () => {};
    const accepted = new Promise<void>((resolve) => (accept = resolve));
    const messages = await useSmtp({ beforeAccepting: (message) => message.includes(slow) && accepted });
    await queueWelcome(slow);
    await expect.poll(() => messages.length).toBe(1);
    const leasedUntil = async () => Number((await queued(slow))?.nextTryAt);
    const firstLease = await leasedUntil();

    await queueWelcome(...Array.from({ length: 12 }, () => uniqueEmail()));
    await expect.poll(() => db().mail.count()).toBe(1);
    await expect.poll(leasedUntil, { timeout: 25_000 }).toBeGreaterThan(firstLease);
    await deliverDueMail();
    accept();
    await untilOutboxIsEmpty();
    expect(messages).toHaveLength(13);
  });

  it("does not send a mail again when the database fails just after the server took it", async () => {
    const messages = await useSmtp();
    const removal = vi.spyOn(queue, "removeMail").mockRejectedValueOnce(new Error("gone"));
    onTestFinished(() => removal.mockRestore());
    await queueWelcome(uniqueEmail());
    await untilOutboxIsEmpty();
    expect([removal.mock.calls.length, messages.length]).toEqual([2, 1]);
  });

  it("sends each mail once when several senders run together", async () => {
    const user = await createUser();
    await transaction(async (tx) => {
      for (let count = 0; count < 12; count++) await queueMail(tx, user, { template: "welcome" });
    });
    await times(4, () => deliverDueMail());
    expect(await subjectsSentTo(hub.simulated, user.email)).toHaveLength(12);
  });
});

it("with no SMTP refuses what needs mail, queues nothing, and still signs people in", async () => {
  hub.configure({ SMTP_URL: "" });
  const { email } = await createUser();
  for (const route of ["signup", "forgot", "resend"]) {
    const reply = await hub
      .app()
      .post(`/api/auth/password/${route}`, { email, password: PASSWORD, terms: true });
    expect(reply).toMatchObject({ status: 403, error: "MAIL_DISABLED" });
  }
  const browser = await hub.signedIn();
  expect((await browser.submit("/forms/account/email", { email: uniqueEmail() })).error).toBe(
    "MAIL_DISABLED",
  );
  expect([await queued(browser.user.email), (await appPassword(email)).status]).toEqual([null, 200]);
});
