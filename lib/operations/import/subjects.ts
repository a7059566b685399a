import { providers } from "@/lib/domain/providers/registry";
import type { SubjectColumn } from "@/lib/domain/providers/subject-column";
import { quoted, Skip } from "./problems";

/** Also the name of a column of the staged rows. It is numbered, since an operator chooses an issuer's id. */
export type SubjectField = `subject_${number}`;

export interface SubjectSource extends SubjectColumn {
  field: SubjectField;
  provider: string;
  name: string;
  headers: string[];
}

/** The providers whose subjects a file can give, in the registry's order. */
export function subjectSources(): SubjectSource[] {
  return providers().flatMap(({ id, name, subjectColumn }, index) => {
    if (!subjectColumn) return [];
    const headers = [`${id}_subject`, `${id}_sub`, ...(subjectColumn.moreHeaders ?? [])];
    return { ...subjectColumn, field: `subject_${index}` as const, provider: id, name, headers };
  });
}

// A spreadsheet keeps 15 of a number's digits, and writes the rest as an exponent or as zeros.
const ROUNDED = /^\d+([.,]\d+)?e\+?\d+$|^\d{15}0{6,}$|^\d+[.,]0+$|^\d{1,3}([., ]\d{3})+$/i;

export function parseSubject(source: SubjectSource, text: string): string | Skip {
  const refuse = (fault: string): Skip =>
    new Skip("invalid_subject", `The ${source.name} subject ${quoted(text)} ${fault}.`);
  if (ROUNDED.test(text))
    return refuse(
      "was rounded by a spreadsheet, which took it for a number. Export again, and keep that column as text",
    );
  return source.subjectOf(text) ?? refuse(`is not ${source.expected}`);
}

export function subjectTaken({ name, isNamedJointly }: SubjectSource, holder: string): Skip {
  const names = isNamedJointly
    ? providers().flatMap((provider) => (provider.subjectColumn?.isNamedJointly ? provider.name : []))
    : [name];
  return new Skip("subject_taken", `Its ${names.join(" or ")} subject is linked to ${holder}.`);
}
