import { decodeJwt, decodeProtectedHeader } from "jose";
import { z } from "zod";
import { MAX_TOKEN_LENGTH } from "@/lib/domain/methods/proof";

const header = z.object({ alg: z.literal("RS256"), kid: z.string() });

/** The key that a token claims to be signed with, or nothing if it is no RS256 JWT, such as an access token. */
export function keyIdOf(token: string): string | undefined {
  if (token.length > MAX_TOKEN_LENGTH || !/^[\w-]+\.[\w-]+\.[\w-]+$/.test(token)) return undefined;
  try {
    return header.parse(decodeProtectedHeader(token)).kid;
  } catch {
    return undefined;
  }
}

/** Good for finding the attempt that a token claims to answer, and for nothing more. */
export function unverifiedNonceOf(token: string): string | undefined {
  try {
    return z.string().parse(decodeJwt(token).nonce);
  } catch {
    return undefined;
  }
}
