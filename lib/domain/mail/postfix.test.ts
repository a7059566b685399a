import { describe, expect, it } from "vitest";
import { diagnoseRunningHub } from "@/lib/operations/doctor/running-hub";
import { useHub } from "@/test/hub";
import { emptyOutboxAfterEach, failedMail, queueWelcome, untilOutboxIsEmpty } from "@/test/outbox";
import { lacksPostfix, POSTFIX_NAME, usePostfix } from "@/test/postfix";

const ADA = "ada@example.test";
const OUTSIDER = "grace@elsewhere.test";

describe.skipIf(lacksPostfix)("with Postfix", () => {
  const hub = useHub();
  const postfix = usePostfix({
    plain: {},
    slow: {
      smtpd_delay_reject: "no",
      smtpd_client_restrictions: "sleep 7",
      smtpd_end_of_data_restrictions: "sleep 7",
    },
    starttls: { smtpd_tls_security_level: "encrypt" },
    tls: { smtpd_tls_wrappermode: "yes" },
    noRelay: { mynetworks: "", smtpd_relay_restrictions: "reject_unauth_destination" },
    noClient: { smtpd_client_restrictions: "reject" },
    noSender: { smtpd_sender_restrictions: "check_sender_access static:REJECT" },
    greylist: { smtpd_recipient_restrictions: "check_recipient_access static:{450 4.2.0 Greylisted}" },
    narrow: { smtpd_client_connection_count_limit: "2", smtpd_client_event_limit_exceptions: "" },
  });
  emptyOutboxAfterEach();

  type Listener = keyof typeof postfix.ports;
  const sendTo = (listener: Listener, query = "", start = "smtp://", more = {}) =>
    hub.configure({ SMTP_URL: `${start}127.0.0.1:${postfix.ports[listener]}${query}`, ...more });
  const doctor = async () =>
    (await diagnoseRunningHub())
      .filter(({ check }) => check === "smtp")
      .map(({ level, cause, fix }) => `${level}: ${cause} ${fix}`);

  async function arrived(count = 1) {
    await untilOutboxIsEmpty(45_000);
    const mails: string[] = [];
    await expect.poll(() => mails.push(...postfix.collect())).toBe(count);
    return mails;
  }

  it("greets with the hub's host name, and keeps a sender's name whole", async () => {
    sendTo("plain", "", "smtp://", { MAIL_FROM: "Example, Inc. <id@example.com>" });
    await queueWelcome(ADA);
    const [mail] = await arrived();
    expect(mail).toContain("Received: from id.example.test ");
    expect(mail).toContain("Return-Path: <id@example.com>");
    expect(mail).toContain('From: "Example, Inc." <id@example.com>');
  });

  it("delivers once to a server that takes 7 s to greet and 7 s to accept", async () => {
    sendTo("slow");
    await queueWelcome(ADA);
    expect(await doctor()).toEqual([expect.stringMatching(/^warning: .*did not greet.*waits for minutes/)]);
    expect(await arrived()).toHaveLength(1);
  });

  it("gives up on a mailbox that does not exist", async () => {
    sendTo("plain");
    await queueWelcome("nobody@example.test");
    expect(await failedMail("nobody@example.test")).toMatchObject({
      lastError: "EENVELOPE 550 5.1.1 RCPT TO",
      nextTryAt: null,
    });
  });

  it.each<[Listener, string, string, RegExp]>([
    ["noRelay", "", OUTSIDER, /refuses to relay.*554 5\.7\.1 RCPT TO/],
    ["noClient", "", ADA, /refuses to relay/],
    ["noSender", "", ADA, /refuses the sender.*MAIL_FROM/],
    ["plain", "?name=dotless", ADA, /504 5\.5\.2/],
    ["greylist", "", ADA, /^EENVELOPE 450 4\.2\.0 RCPT TO$/],
  ])(
    "keeps a mail that %s%s refuses, says why, and delivers it later",
    async (listener, query, to, reason) => {
      sendTo(listener, query);
      await queueWelcome(to);
      const { lastError, nextTryAt } = await failedMail(to);
      expect([lastError, nextTryAt]).toEqual([expect.stringMatching(reason), expect.any(Date)]);
      expect(await doctor()).toContainEqual(
        expect.stringContaining(`again: 1. The last failure: ${lastError}`),
      );
      sendTo("plain");
      await arrived(to === ADA ? 1 : 0);
    },
  );

  it("delivers a burst through a limit of two connections", async () => {
    sendTo("narrow");
    await queueWelcome(...Array<string>(30).fill(ADA));
    await arrived(30);
    expect(postfix.log().match(/Connection concurrency limit exceeded/g)?.length).toBeLessThan(30);
  });

  it.each<[Listener, string]>([
    ["starttls", "smtp://"],
    ["tls", "smtps://"],
  ])("names its own certificate as the cause with %s, and each fix works", async (listener, start) => {
    sendTo(listener, "", start);
    expect(await doctor()).toEqual([
      expect.stringMatching(/^error: .*self-signed.*tls\.caFile.*rejectUnauth/),
    ]);
    await queueWelcome(ADA);
    expect((await failedMail(ADA)).lastError).toMatch(/self-signed.*tls\.caFile/);

    sendTo(listener, `?tls.caFile=${postfix.certFile}`, start);
    expect((await doctor())[0]).toMatch(/^error: .*another name.*tls\.servername/);
    sendTo(listener, `?tls.caFile=${postfix.certFile}&tls.servername=${POSTFIX_NAME}`, start);
    expect((await arrived())[0]).toContain("with ESMTPS");

    sendTo(listener, "?tls.rejectUnauthorized=false", start);
    await queueWelcome(ADA);
    await arrived();
  });

  it.each<[string, string, RegExp]>([
    ["smtps://", "", /^error: .*does not begin with TLS/],
    ["smtp://", "?requireTLS=true", /^error: .*does not start TLS/],
    ["smtp://", "?tls.caFile=/no/such/file", /^error: .*tls\.caFile .*cannot be read/],
    ["smtp://postmaster:hush@", "", /^warning: .*offers no login/],
  ])("has the doctor explain %sHOST%s on a port without TLS", async (start, query, finding) => {
    sendTo("plain", query, start);
    expect(await doctor()).toContainEqual(expect.stringMatching(finding));
  });
});
