import { subjectClaim } from "@/lib/domain/methods/proof";

/** How a file of users gives a provider's subjects. */
export interface SubjectColumn {
  /**
   * Besides ID_subject and ID_sub, which count before these. None that could as well hold something else, such as a
   * user name: a wrong subject lets a stranger in.
   */
  moreHeaders?: string[];
  /** The subject as a sign-in would present it. */
  subjectOf(cell: string): string | undefined;
  /** Ends the sentence "The subject … is not", for a cell that gives none. */
  expected: string;
  /** The report names all such providers together when a subject of one of them is taken. */
  isNamedJointly?: boolean;
}

/** For a provider whose subjects are long and opaque, so that a row number or an address is known to be none. */
export function opaqueSubjectColumn(id: string): SubjectColumn {
  return {
    moreHeaders: [`${id}_id`, `${id}_user_id`, id],
    subjectOf: (cell) =>
      subjectClaim.safeParse(cell).success && cell.length > 5 && !cell.includes("@") ? cell : undefined,
    expected: 'the "sub" of an ID token',
    isNamedJointly: true,
  };
}
