import { z } from "zod";
import { type JsonFile, jsonFile } from "../json-file";
import { GoogleApiError } from "./errors";

export const pushMethod = "https://schemas.openid.net/secevent/risc/delivery-method/push";

const configurationSchema = z.object({
  delivery: z.object({ delivery_method: z.literal(pushMethod), url: z.url() }),
  events_requested: z.array(z.string()).min(1),
});
const statusSchema = z.object({ status: z.enum(["enabled", "disabled"]) });
const streamSchema = statusSchema.extend({ configuration: configurationSchema });
type StoredStream = z.infer<typeof streamSchema>;

/** Hosts of the demo and of tests, which cannot have a certificate. Google itself makes no exception. */
const localHost = /^(127\.0\.0\.1|\[::1\]|localhost|.+\.(localhost|test))$/;

/** A project's one stream of security events. */
export class Stream {
  private readonly file: JsonFile<StoredStream>;
  private stored: StoredStream | undefined;

  constructor(
    private readonly authorizedDomains: string[],
    directory: string | undefined,
  ) {
    this.file = jsonFile(directory, "google-event-stream.json", streamSchema);
    this.stored = this.file.read();
  }

  get current(): StoredStream {
    if (!this.stored) throw new GoogleApiError(404, "Project has no RISC configuration.");
    return this.stored;
  }

  configure(body: unknown): void {
    const { data: configuration, error } = configurationSchema.safeParse(body);
    if (error) {
      const field = error.issues[0]?.path.join(".") || "delivery";
      throw new GoogleApiError(400, `Stream configuration must contain ${field} field.`);
    }
    const { protocol, hostname } = new URL(configuration.delivery.url);
    if (protocol !== "https:" && !(protocol === "http:" && localHost.test(hostname))) {
      throw new GoogleApiError(403, "The delivery endpoint must be an HTTPS URL.");
    }
    if (!this.authorizedDomains.some((domain) => `.${hostname}`.endsWith(`.${domain}`))) {
      throw new GoogleApiError(
        403,
        "The delivery endpoint does not belong to any of your project's domains.",
      );
    }
    this.save({ status: this.stored?.status ?? "enabled", configuration });
  }

  setStatus(body: unknown): void {
    const status = statusSchema.safeParse(body).data?.status;
    if (!status) throw new GoogleApiError(403, "Unsupported status.");
    this.save({ ...this.current, status });
  }

  private save(stream: StoredStream): void {
    this.stored = stream;
    this.file.write(stream);
  }
}
