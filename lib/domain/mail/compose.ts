import { z } from "zod";
import { config } from "@/lib/platform/config/config";
import { escapeHtml } from "@/lib/platform/http/escape-html";
import { asLocale } from "@/lib/platform/i18n/locale";
import { translator, type Messages } from "@/lib/platform/i18n/translate";
import { hubUrl } from "@/lib/domain/network/return-to";

export const mailContent = z.object({ subject: z.string(), text: z.string(), html: z.string() });
export type MailContent = z.infer<typeof mailContent>;

export interface Letter {
  template: keyof Messages["mail"]["letters"];
  values?: Record<string, string | number>;
  /** The account page, unless the letter has a link of its own. */
  actionUrl?: string;
}

export interface Reader {
  name: string | null;
  locale: string;
}

export function composeMail(reader: Reader, letter: Letter): MailContent {
  const locale = asLocale(reader.locale);
  const t = translator(locale);
  const { FOYER_NAME: network } = config();
  const values = { network, ...letter.values };
  const part = (name: "subject" | "body" | "action" | "note"): string =>
    t(`mail.letters.${letter.template}.${name}`, values);

  const greeting = reader.name ? t("mail.greetingWithName", { name: reader.name }) : t("mail.greeting");
  const url = letter.actionUrl ?? hubUrl("/account");
  const [subject, body, action, note] = [part("subject"), part("body"), part("action"), part("note")];
  const html = `<!doctype html>
<html lang="${locale}">
<head><meta charset="utf-8"><meta name="viewport" content="width=device-width"><title>${escapeHtml(subject)}</title></head>
<body style="margin:0;padding:24px;background:#f4f5f7;font:16px/1.5 system-ui,sans-serif;color:#1b1f27">
<div style="max-width:480px;margin:auto;padding:28px;background:#fff;border-radius:12px">
<p style="margin-top:0;font-weight:600">${escapeHtml(network)}</p>
<p>${escapeHtml(greeting)}</p>
<p>${escapeHtml(body)}</p>
<p style="margin:24px 0"><a href="${escapeHtml(url)}" style="display:inline-block;padding:10px 18px;border-radius:8px;background:#1b1f27;color:#fff;text-decoration:none">${escapeHtml(action)}</a></p>
<p style="margin-bottom:0;font-size:14px;color:#565d6b">${escapeHtml(note)}</p>
</div>
</body>
</html>`;
  return { subject, text: `${greeting}\n\n${body}\n\n${action}:\n${url}\n\n${note}\n`, html };
}
