import { expect, it } from "vitest";
import { classifySmtpFailure } from "./failures";

const replied = (response: string, command = "RCPT TO", code = "EENVELOPE") =>
  classifySmtpFailure(
    Object.assign(new Error(), { code, command, response, responseCode: parseInt(response) }),
  );

it.each([
  [
    "recipient",
    "550 5.1.1 <sender@a.test>: Recipient address rejected: User unknown in relay recipient table",
  ],
  ["recipient", "550-5.1.1 The email account that you tried to reach does not exist."],
  [
    "recipient",
    "556 5.1.10 <a@a.test>: Recipient address rejected: Domain a.test does not accept mail (nullMX)",
  ],
  ["recipient", "501 5.1.3 Bad recipient address syntax"],
  ["recipient", "553 5.6.7 Must declare SMTPUTF8 to send unicode address"],
  ["recipient", "550 Unrouteable address"],
  ["recipient", "550 <relay@a.test> No such user here"],
  ["relay", "554 5.7.1 <a@a.test>: Relay access denied"],
  ["relay", "550 5.7.1 Unable to relay"],
  ["relay", "550 5.7.54 SMTP; Unable to relay recipient in non-accepted domain"],
  ["relay", "550 relay not permitted"],
  ["relay", "553 sorry, that domain isn't in my list of allowed rcpthosts (#5.7.1)"],
  ["relay", "550 SMTP AUTH is required for message submission on port 587"],
  ["relay", "530 5.7.0 Authentication required"],
  ["relay", "550 5.4.5 Daily user sending limit exceeded."],
  ["relay", "554 Transaction failed"],
  ["relay", "503 Bad sequence of commands"],
  ["sender", "550 Sender verify failed"],
  ["sender", "550 5.1.0 <id@a.test>: Sender address rejected: User unknown in virtual mailbox table"],
  ["sender", "553 5.7.1 <id@a.test>: Sender address rejected: not owned by user b@a.test"],
  ["sender", "550 5.1.8 Access denied"],
  ["deferred", "450 4.2.0 <a@a.test>: Recipient address rejected: Greylisted"],
  ["deferred", "454 4.7.1 <a@a.test>: Relay access denied"],
])("takes for %s at RCPT: %s", (kind, response) => {
  expect(replied(response).kind).toBe(kind);
});

it.each([
  ["sender", "550 5.7.1 Not yours", "MAIL FROM", "EENVELOPE"],
  ["relay", "530 5.7.57 Client not authenticated to send mail.", "MAIL FROM", "EENVELOPE"],
  ["message", "554 Message rejected: Email address is not verified.", "DATA", "EMESSAGE"],
  ["login", "535 5.7.8 Username and Password not accepted.", "AUTH PLAIN", "EAUTH"],
  ["login", "454 4.7.0 Too many login attempts, please try again later.", "AUTH PLAIN", "EAUTH"],
  ["turned-away", "421 4.7.0 Try again later, closing connection. (EHLO)", "EHLO", "ECONNECTION"],
])("takes for %s: %s", (kind, response, command, code) => {
  expect(replied(response, command, code).kind).toBe(kind);
});

it("keeps none of the server's words", () => {
  const failure = replied("554 5.7.1 Listed URL https://id.example.test/?token=hush", "DATA", "EMESSAGE");
  expect(failure).toEqual({ kind: "message", codes: "EMESSAGE 554 5.7.1 DATA", replyCode: 554 });
});
