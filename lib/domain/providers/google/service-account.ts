import { importPKCS8, SignJWT } from "jose";
import { z } from "zod";
import { FoyerError } from "@/lib/platform/http/errors";

const AUDIENCE = "https://risc.googleapis.com/google.identity.risc.v1beta.RiscManagementService";

const keyFile = z.object({
  type: z.literal("service_account"),
  client_email: z.string(),
  private_key_id: z.string(),
  private_key: z.string(),
});

/** The bearer token for managing the event stream, from the text of a service account's key file. */
export async function managementToken(keyFileText: string): Promise<string> {
  try {
    const { client_email, private_key_id, private_key } = keyFile.parse(JSON.parse(keyFileText.trim()));
    return await new SignJWT({ iss: client_email, sub: client_email, aud: AUDIENCE })
      .setProtectedHeader({ alg: "RS256", typ: "JWT", kid: private_key_id })
      .setIssuedAt()
      .setExpirationTime("30m")
      .sign(await importPKCS8(private_key, "RS256"));
  } catch {
    // A parser's own message may quote the key.
    throw new FoyerError("INVALID_REQUEST", {
      reason:
        "The file is not a service account's key. In Google's console, open the service account, then Keys, and add one of type JSON.",
    });
  }
}
