import { afterEach, describe, expect, it } from "vitest";
import { COMMAND_LINE } from "@/lib/domain/access/authority";
import { retryMail } from "@/lib/flows/admin/failed-mail";
import { db } from "@/lib/platform/db/client";
import { diagnoseRunningHub } from "@/lib/operations/doctor/running-hub";
import { scratchFolder } from "@/test/command";
import { times } from "@/test/flows";
import { useHub } from "@/test/hub";
import { emptyOutboxAfterEach, failedMail, queueWelcome, untilOutboxIsEmpty } from "@/test/outbox";
import { captureLog, dumpDatabase } from "@/test/records";
import { uniqueEmail } from "@/test/simulated";
import { makeCertificate, startSmtp } from "@/test/smtp";
import { deliverDueMail } from "./delivery";

const hub = useHub();
emptyOutboxAfterEach();
afterEach(async () => void (await db().rateLimit.deleteMany()));

const doctor = async () =>
  (await diagnoseRunningHub())
    .filter(({ check, level }) => check === "smtp" && level !== "ok")
    .map(({ level, cause }) => `${level}: ${cause}`);

describe("a password", () => {
  it("is still sent without TLS, with a warning in the log and from the doctor", async () => {
    const lines = captureLog();
    const smtp = await startSmtp({ password: "hush" });
    hub.configure({ SMTP_URL: smtp.url });
    await queueWelcome(uniqueEmail(), uniqueEmail());
    await untilOutboxIsEmpty();
    expect(smtp.messages).toHaveLength(2);
    expect(lines.filter((line) => line.includes("in clear"))).toEqual([
      expect.stringContaining("requireTLS"),
    ]);
    expect(lines.join()).not.toMatch(/hush|postmaster/);
    expect(await doctor()).toEqual([expect.stringMatching(/^warning: The password .* is sent in clear/)]);
  });

  it("is not sent when the URL requires TLS and the server has none", async () => {
    const [smtp, email] = [await startSmtp({ password: "hush" }), uniqueEmail()];
    hub.configure({ SMTP_URL: `${smtp.url}?requireTLS=true` });
    await queueWelcome(email);
    expect(await failedMail(email)).toMatchObject({
      lastError: expect.stringContaining("does not start TLS"),
      nextTryAt: expect.any(Date),
    });
    expect([smtp.logins, smtp.messages]).toEqual([[], []]);
  });

  it.each([
    [false, "&requireTLS=true", []],
    [false, "", [expect.stringMatching(/^warning: SMTP_URL does not require TLS/)]],
    [true, "", []],
  ])("of any characters arrives over TLS (implicit: %s) %s", async (secure, query, findings) => {
    const password = "p@ss:w/o#r?d%41 +ü&\\";
    const { key, cert, certFile } = makeCertificate(scratchFolder(), "mail.test");
    const smtp = await startSmtp({ password, secure, key, cert });
    hub.configure({ SMTP_URL: `${smtp.url}?tls.caFile=${certFile}&tls.servername=mail.test${query}` });
    await queueWelcome(uniqueEmail());
    await untilOutboxIsEmpty();
    expect(smtp.logins).toEqual([password]);
    expect(await doctor()).toEqual(findings);
  });
});

describe("a refused login", () => {
  async function refuseLogin() {
    const smtp = await startSmtp({ password: "hush" });
    smtp.password = "changed";
    hub.configure({ SMTP_URL: smtp.url });
    const emails = Array.from({ length: 8 }, () => uniqueEmail());
    await queueWelcome(...emails);
    for (const email of emails) expect((await failedMail(email)).lastError).toContain("user or password");
    return smtp;
  }
  const makeAllDue = () => db().mail.updateMany({ data: { nextTryAt: new Date() } });

  it("is tried once for all mails, senders and views of the console, and then after longer pauses", async () => {
    const smtp = await refuseLogin();
    await makeAllDue();
    await times(3, () => deliverDueMail());
    expect((await doctor())[0]).toMatch(/^error: .*refuses the user or password/);
    expect(smtp.logins).toHaveLength(1);
    expect(await db().mail.count({ where: { nextTryAt: null } })).toBe(0);
    expect(await dumpDatabase()).not.toContain("hush");

    await db().rateLimit.updateMany({ data: { expire: Date.now() } });
    await makeAllDue();
    await times(3, () => deliverDueMail());
    const pauseMinutes = async () =>
      (Number((await db().rateLimit.findFirst())?.expire) - Date.now()) / 60_000;
    await expect.poll(pauseMinutes).toBeGreaterThan(4);
    expect(smtp.logins).toHaveLength(2);
  });

  it("does not hold up a corrected URL", async () => {
    const smtp = await refuseLogin();
    hub.configure({ SMTP_URL: smtp.url.replace("hush", "changed") });
    await makeAllDue();
    await untilOutboxIsEmpty(40_000);
    expect(smtp.messages).toHaveLength(8);
  });

  it("is tried again when an admin retries the mail", async () => {
    const smtp = await refuseLogin();
    smtp.password = "hush";
    await retryMail(COMMAND_LINE);
    await untilOutboxIsEmpty(40_000);
    expect(smtp.messages).toHaveLength(8);
  });
});
