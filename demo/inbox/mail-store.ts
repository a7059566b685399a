import { existsSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import { jsonFile } from "../simulator/json-file";

export const maxStoredMails = 500;

const mailSchema = z.object({
  id: z.int(),
  /** From the SMTP envelope, so blind copies count. */
  recipients: z.array(z.string()),
  from: z.string(),
  subject: z.string(),
  text: z.string(),
  html: z.string(),
  date: z.iso.datetime(),
});
export type Mail = z.infer<typeof mailSchema>;

function readMails(directory: string | undefined): Mail[] {
  if (directory === undefined || !existsSync(directory)) return [];
  return readdirSync(directory)
    .filter((name) => /^mail-\d+\.json$/.test(name))
    .flatMap((name) => jsonFile(directory, name, mailSchema).read() ?? [])
    .sort((first, second) => second.id - first.id);
}

/** The most recent mails, newest first; with a directory, one file each. */
export class MailStore {
  private readonly mails: Mail[];

  constructor(private readonly directory: string | undefined) {
    this.mails = readMails(directory);
  }

  add(received: Omit<Mail, "id">): void {
    const mail = { ...received, id: (this.mails[0]?.id ?? 0) + 1 };
    jsonFile(this.directory, `mail-${mail.id}.json`, mailSchema).write(mail);
    this.mails.unshift(mail);
    for (const { id } of this.mails.splice(maxStoredMails)) {
      if (this.directory !== undefined) rmSync(join(this.directory, `mail-${id}.json`), { force: true });
    }
  }

  find(id: number): Mail | undefined {
    return this.mails.find((mail) => mail.id === id);
  }

  /** Without an address, every mail. */
  list(address: string): Mail[] {
    const wanted = address.toLowerCase();
    return this.mails.filter(
      ({ recipients }) => !wanted || recipients.some((to) => to.toLowerCase() === wanted),
    );
  }
}
