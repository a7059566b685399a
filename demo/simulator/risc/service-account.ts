import { createPublicKey } from "node:crypto";
import { jwtVerify } from "jose";
import { jsonFile } from "../json-file";
import { exportKey, generateKey, type StoredKey, storedKey } from "../key-ring";
import { GoogleApiError } from "./errors";

const projectId = "foyer-demo";
const email = `risc-admin@${projectId}.iam.gserviceaccount.com`;
const audience = "https://risc.googleapis.com/google.identity.risc.v1beta.RiscManagementService";
const maxLifetimeSeconds = 3600;

/** The one service account that may manage the project's event stream. */
export class ServiceAccount {
  private key: Promise<StoredKey> | undefined;

  constructor(private readonly directory: string | undefined) {}

  /** What the Cloud Console hands out as a JSON file. */
  async keyFile(): Promise<object> {
    const { kid, pem } = await this.openKey();
    return {
      type: "service_account",
      project_id: projectId,
      private_key_id: kid,
      private_key: pem,
      client_email: email,
      client_id: "100000000000000000001",
      auth_uri: "https://accounts.google.com/o/oauth2/auth",
      token_uri: "https://oauth2.googleapis.com/token",
      universe_domain: "googleapis.com",
    };
  }

  async authenticate(token: string): Promise<void> {
    const { kid, pem } = await this.openKey();
    const verified = await jwtVerify(token, createPublicKey(pem), {
      algorithms: ["RS256"],
      issuer: email,
      subject: email,
      audience,
      requiredClaims: ["exp"],
      maxTokenAge: maxLifetimeSeconds,
    }).catch(() => undefined);
    const { iat = 0, exp = Infinity } = verified?.payload ?? {};
    if (verified?.protectedHeader.kid !== kid || exp - iat > maxLifetimeSeconds) {
      throw new GoogleApiError(401, "Unauthorized.");
    }
  }

  private openKey(): Promise<StoredKey> {
    return (this.key ??= this.readOrMakeKey());
  }

  private async readOrMakeKey(): Promise<StoredKey> {
    const file = jsonFile(this.directory, "google-service-account.json", storedKey);
    const key = file.read() ?? exportKey(await generateKey());
    file.write(key);
    return key;
  }
}
