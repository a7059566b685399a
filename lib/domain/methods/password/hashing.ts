import { hashOnThread, inTurn, matchesOnThread } from "./hash-threads";
import { schemeOf } from "./schemes";

// OWASP's parameters for Argon2id, which is the library's default variant.
const PARAMETERS = { memoryCost: 19_456, timeCost: 2, parallelism: 1 };
// Differs from those only so that the hash goes on counting as imported: see `rehashPassword`.
const TRIMMING_PARAMETERS = { ...PARAMETERS, memoryCost: PARAMETERS.memoryCost + 4 };

const prefixOf = ({ memoryCost, timeCost }: typeof PARAMETERS): string =>
  `$argon2id$v=19$m=${memoryCost},t=${timeCost},p=1$`;

function isMadeWith(parameters: typeof PARAMETERS, passwordHash: string): boolean {
  return passwordHash.startsWith(prefixOf(parameters));
}

/** Keyboards differ in how they encode the same letter. */
export const normalizePassword = (password: string): string => password.normalize("NFKC");

export function hashPassword(password: string): Promise<string> {
  return inTurn(() => hashOnThread({ password: normalizePassword(password), parameters: PARAMETERS }));
}

// A salt and a digest of zeros: as slow to check as a real hash.
const DECOY_HASH = `${prefixOf(PARAMETERS)}${"A".repeat(22)}$${"A".repeat(43)}`;

/** PHP's trim, which takes off less than JavaScript's. */
const trimAsPhp = (password: string): string => password.replace(/^[ \t\n\r\v\0]+|[ \t\n\r\v\0]+$/g, "");

/** What may have been hashed for a typed password. Other systems do not normalise, and WordPress trims and slashes. */
function formsOf(password: string, passwordHash: string): Set<string> {
  if (isCurrentHash(passwordHash)) return new Set([normalizePassword(password), password]);
  const trimmed = trimAsPhp(password);
  const forms = [password, trimmed, trimmed.replace(/['"\\]/g, "\\$&")];
  const mayBeOurs = passwordHash.startsWith("$argon2id$");
  return new Set(mayBeOurs ? [...forms, ...[password, trimmed].map(normalizePassword)] : forms);
}

/** With no usable hash it does the same work as for one of ours and says no, so that the time taken tells nothing. */
export function verifyPassword(passwordHash: string | null | undefined, password: string): Promise<boolean> {
  return inTurn(async () => {
    const stored = passwordHash && schemeOf(passwordHash)?.isAffordable ? passwordHash : DECOY_HASH;
    for (const form of formsOf(password, stored)) {
      if (await matchesOnThread({ stored, password: form })) return stored === passwordHash;
    }
    return false;
  });
}

export function isCurrentHash(passwordHash: string): boolean {
  return isMadeWith(PARAMETERS, passwordHash);
}

/**
 * The hash that replaces an older one, which `password` has just matched. If that took trimming, the space may
 * be a slip or a habit, so both forms must go on working.
 */
export async function rehashPassword(passwordHash: string, password: string): Promise<string> {
  const trimmed = trimAsPhp(password);
  if (trimmed === password || !(await verifyPassword(passwordHash, trimmed))) return hashPassword(password);
  if (isMadeWith(TRIMMING_PARAMETERS, passwordHash)) return passwordHash;
  return inTurn(() =>
    hashOnThread({ password: normalizePassword(trimmed), parameters: TRIMMING_PARAMETERS }),
  );
}
