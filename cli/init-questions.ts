import { createInterface } from "node:readline";
import { Writable } from "node:stream";
import type { SetUp } from "@/lib/domain/providers/set-up";
import { SET_UPS } from "@/lib/domain/providers/set-ups";
import { explainFailure, StartupError } from "@/lib/platform/process/startup-error";
import { answerKey, defaultOrigin, requireValid, settingsFor, type Answers } from "./init-settings";

interface Question {
  key: string;
  text: string;
  isSecret?: boolean;
  /** Asked only once this one has an answer. */
  after?: string;
  /** An earlier answer without which this one would be refused. */
  judgedWith?: string;
  suggest?: (answers: Answers) => string | undefined;
}

function questionsOf({ asks }: SetUp): Question[] {
  const first = answerKey(asks[0]);
  return asks.map((asked, index) => ({
    key: answerKey(asked),
    text: asked.question,
    isSecret: asked.isSecret,
    ...(index > 0 && { after: first, judgedWith: first }),
  }));
}

const QUESTIONS: Question[] = [
  { key: "domain", text: "Your sites' domain, such as example.com, or localhost to try Foyer" },
  { key: "origin", text: "The hub's origin", suggest: defaultOrigin },
  ...SET_UPS.flatMap(questionsOf),
  {
    key: "smtpUrl",
    text: "SMTP URL, such as smtps://USER:PASSWORD@HOST (Enter to add it later)",
    isSecret: true,
  },
  {
    key: "mailFrom",
    text: "Sender of mail",
    after: "smtpUrl",
    suggest: (answers) => settingsFor(answers).MAIL_FROM,
  },
];

/** Asks for what the flags left open. Piped answers are read a line each, and may stop early. */
export async function ask(given: Answers): Promise<Answers> {
  const terminal = Boolean(process.stdin.isTTY);
  let isHidden = false;
  // Standard error, so that --json stays clean.
  const output = new Writable({
    write(chunk: Buffer, _encoding, done): void {
      if (!isHidden) process.stderr.write(chunk);
      done();
    },
  });
  const reader = createInterface({ input: process.stdin, output, terminal, historySize: 0 });
  const lines = reader[Symbol.asyncIterator]();

  async function readAnswer(
    { text, isSecret = false }: Question,
    suggestion?: string,
  ): Promise<string | undefined> {
    const prompt = `${text}${suggestion ? ` [${suggestion}]` : ""}${isSecret && terminal ? " (hidden)" : ""}: `;
    reader.setPrompt(prompt);
    if (terminal) reader.prompt();
    else process.stderr.write(prompt);
    isHidden = isSecret;
    const line = await lines.next();
    isHidden = false;
    if (!terminal || isSecret) process.stderr.write("\n");
    if (line.done && terminal) throw new StartupError("Stopped. Nothing was written.");
    return (line.done ? "" : line.value.trim()) || suggestion;
  }

  let answers = given;
  try {
    for (const question of QUESTIONS) {
      if (given[question.key] || (question.after && !answers[question.after])) continue;
      for (;;) {
        const next = { ...answers, [question.key]: await readAnswer(question, question.suggest?.(answers)) };
        try {
          check(next, question);
          answers = next;
          break;
        } catch (error) {
          // A pipe's next line is the answer to the next question.
          if (!terminal) throw error;
          console.error(explainFailure(error));
        }
      }
    }
    return answers;
  } finally {
    reader.close();
  }
}

function check(answers: Answers, { key, judgedWith }: Question): void {
  if (!answers.domain) throw new StartupError("A domain is needed: answer the question, or pass --domain.");
  // Flags are judged at the end, since no answer can mend them.
  const { domain, origin, port } = answers;
  const related = judgedWith ? { [judgedWith]: answers[judgedWith] } : {};
  requireValid(
    settingsFor({ domain, origin, port: Number(port) ? port : undefined, ...related, [key]: answers[key] }),
  );
}
