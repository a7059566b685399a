import { LRUCache } from "lru-cache";
import { z } from "zod";
import { type Claims, claimsSchema, randomToken } from "../claims";
import { type JsonFile, jsonFile } from "../json-file";

const maxSubjects = 2000;
const maxTokensPerSubject = 20;

const consentSchema = z.object({
  /** Those of the first authorization; later requests cannot widen them. */
  scopes: z.array(z.string()),
  claims: claimsSchema,
  tokens: z.array(z.string()),
});
export type Consent = z.infer<typeof consentSchema>;
const storedConsents = z.array(z.tuple([z.string(), consentSchema]));

/** Who has authorized the client, and the tokens that can revoke that. */
export class Consents {
  /** The subjects that the client revoked, oldest first. */
  readonly revokedSubjects: string[] = [];
  private readonly bySubject = new LRUCache<string, Consent>({ max: maxSubjects });
  private readonly file: JsonFile<z.infer<typeof storedConsents>>;

  constructor(directory: string | undefined) {
    this.file = jsonFile(directory, "apple-consents.json", storedConsents);
    for (const [subject, consent] of this.file.read() ?? []) this.bySubject.set(subject, consent);
  }

  of(subject: string): Consent | undefined {
    return this.bySubject.get(subject);
  }

  grant(subject: string, scopes: string[], claims: Claims): Consent {
    const consent = this.of(subject) ?? { scopes, claims, tokens: [] };
    consent.claims = claims;
    this.bySubject.set(subject, consent);
    this.save();
    return consent;
  }

  issueToken(consent: Consent, kind: "access" | "refresh"): string {
    const token = `${kind}.${randomToken()}`;
    const ofKind = consent.tokens.filter((held) => held.startsWith(kind));
    if (ofKind.length >= maxTokensPerSubject)
      consent.tokens = consent.tokens.filter((held) => held !== ofKind[0]);
    consent.tokens.push(token);
    this.save();
    return token;
  }

  ofRefreshToken(token: string): Consent | undefined {
    return token.startsWith("refresh.") ? this.holderOf(token)?.[1] : undefined;
  }

  revoke(token: string): void {
    const subject = this.holderOf(token)?.[0];
    if (subject === undefined) return;
    this.withdraw(subject);
    if (this.revokedSubjects.push(subject) > maxSubjects) this.revokedSubjects.shift();
  }

  withdraw(subject: string): void {
    this.bySubject.delete(subject);
    this.save();
  }

  private holderOf(token: string): [subject: string, consent: Consent] | undefined {
    return [...this.bySubject.entries()].find(([, consent]) => consent.tokens.includes(token));
  }

  private save(): void {
    this.file.write([...this.bySubject.entries()].reverse());
  }
}
