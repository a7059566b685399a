import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createTransport } from "nodemailer";
import { expect, it, onTestFinished } from "vitest";
import { jsonOf, serve } from "../simulator/test-harness";
import { startInbox } from "./inbox";
import { MailStore, maxStoredMails } from "./mail-store";

function temporaryDirectory() {
  const directory = mkdtempSync(join(tmpdir(), "foyer-inbox-"));
  onTestFinished(() => rmSync(directory, { recursive: true }));
  return directory;
}

async function openInbox(directory?: string) {
  const inbox = await startInbox({ smtpPort: 0, directory });
  const web = await serve(inbox.listener);
  onTestFinished(async () => {
    web.close();
    await inbox.close();
  });
  const transport = createTransport({ host: "127.0.0.1", port: inbox.smtpPort });
  return {
    web,
    smtpPort: inbox.smtpPort,
    send: (mail: object) =>
      transport.sendMail({ from: "hub@example.com", to: "kim@example.com", text: "Hi", ...mail }),
    mailTo: (address: string) => jsonOf(web.get(`/_control/mail?to=${encodeURIComponent(address)}`)),
  };
}

it("lists one recipient's mail, newest first, whatever the letter case", async () => {
  const { send, mailTo } = await openInbox();
  await send({ to: "Kim+a@example.com", subject: "First" });
  await send({ to: "lee@example.com", subject: "Someone else's" });
  await send({ to: "kim+a@example.com", subject: "Grüße", html: "<p>Hallo</p>" });
  expect(await mailTo("KIM+a@example.com")).toMatchObject([
    { subject: "Grüße", text: "Hi", html: "<p>Hallo</p>", to: "kim+a@example.com", from: "hub@example.com" },
    { subject: "First", html: "" },
  ]);
});

it("shows a mail with its markup escaped and its links clickable", async () => {
  const { send, web } = await openInbox();
  await send({
    subject: "<b>Hi</b>",
    text: "Open http://id.localhost/?a=1&b=2.",
    html: '"><script>1</script>',
  });
  const page = await (await web.get("/messages/1")).text();
  expect(page).toContain('<a href="http://id.localhost/?a=1&#38;b=2">');
  expect(page).not.toMatch(/<script>|<b>/);
  expect(await (await web.get("/")).text()).toContain("&#60;b&#62;Hi");
  expect((await web.get("/messages/2")).status).toBe(404);
});

it("refuses an oversized mail", async () => {
  const { send, mailTo } = await openInbox();
  await expect(send({ text: "long line\n".repeat(70_000) })).rejects.toMatchObject({ responseCode: 552 });
  expect(await mailTo("kim@example.com")).toEqual([]);
});

it("finds its mail again in the same directory", async () => {
  const directory = temporaryDirectory();
  await (await openInbox(directory)).send({ subject: "Kept" });
  expect(await (await openInbox(directory)).mailTo("kim@example.com")).toMatchObject([{ subject: "Kept" }]);
});

it("drops the oldest mail when full", () => {
  const directory = temporaryDirectory();
  const store = new MailStore(directory);
  const mail = { recipients: [], from: "", subject: "", text: "", html: "", date: new Date().toISOString() };
  for (let count = 0; count <= maxStoredMails; count++) store.add(mail);
  expect([store.find(1), store.find(2)?.id]).toEqual([undefined, 2]);
  expect(readdirSync(directory)).toHaveLength(maxStoredMails);
});

it("reports a taken port", async () => {
  const { smtpPort } = await openInbox();
  await expect(startInbox({ smtpPort })).rejects.toMatchObject({ code: "EADDRINUSE" });
});
