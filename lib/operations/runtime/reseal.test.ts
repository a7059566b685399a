import { expect, it } from "vitest";
import { z } from "zod";
import { seal } from "@/lib/platform/crypto/seal";
import { db, pool } from "@/lib/platform/db/client";
import { checkStoredSecrets } from "@/lib/operations/doctor/stored-secrets";
import { peekLink } from "@/lib/domain/mail/links";
import { freePort } from "@/lib/platform/process/listen";
import { DAY_MS, fromNow } from "@/lib/platform/process/time";
import { createUser, PASSWORD } from "@/test/flows";
import { useHub } from "@/test/hub";
import { failedMail } from "@/test/outbox";
import { uniqueEmail } from "@/test/simulated";
import { resealStoredSecrets, SEALED_COLUMNS } from "./reseal";

const hub = useHub();
const NEW = "f3a9c1d27be84605a1b2c3d4e5f60718";

const doctor = async () => (await checkStoredSecrets()).map(({ level, cause }) => `${level}: ${cause}`);

it("knows every sealed column but the attempts'", async () => {
  const { rows } = await pool().query(
    `SELECT table_name || '.' || column_name AS name FROM information_schema.columns
     WHERE table_schema = current_schema() AND column_name LIKE 'sealed%' AND table_name <> 'Attempt'`,
  );
  expect(SEALED_COLUMNS.map(({ table, column }) => `${table}.${column}`).sort()).toEqual(
    rows.map(({ name }) => name).sort(),
  );
});

it("keeps a queued mail and its link working after the old secret is dropped", async () => {
  const [email, SMTP_URL] = [uniqueEmail(), `smtp://127.0.0.1:${await freePort()}`];
  hub.configure({ SMTP_URL });
  await hub.app().post("/api/auth/password/signup", { email, password: PASSWORD, terms: true });
  await failedMail(email);

  hub.configure({ SMTP_URL, FOYER_SECRET: NEW });
  expect(await doctor()).toEqual([expect.stringMatching(/^warning: Queued mails .* opens: 2/)]);
  hub.configure({ SMTP_URL, FOYER_SECRET: `${NEW},${hub.environment.FOYER_SECRET}` });
  expect(await doctor()).toEqual([expect.stringMatching(/^warning: .*older FOYER_SECRET: 2/)]);
  expect(await resealStoredSecrets()).toEqual({ resealed: 2, unreadable: 0 });

  hub.configure({ FOYER_SECRET: NEW });
  expect(await doctor()).toEqual([expect.stringMatching(/^ok/)]);
  const { text } = await hub.simulated.waitForMail(email, /^Confirm/);
  const [, token] = /token=([\w-]+)/.exec(text)!;
  const { purpose } = await db().mailLink.findFirstOrThrow();
  expect(await peekLink({ purpose, page: "/", lifetimeMs: 0, state: z.unknown() }, token)).toMatchObject({
    email,
  });
});

it("reseals more links than one batch, whatever their hashes begin with", async () => {
  const { id: userId, email } = await createUser();
  await db().mailLink.deleteMany();
  const link = {
    userId,
    email,
    purpose: "reset",
    expiresAt: fromNow(DAY_MS),
    sealedState: await seal("mail-link", 1),
  };
  const data = Array.from({ length: 210 }, (_, index) => ({
    ...link,
    hash: `${"-_0aZ"[index % 5]}-${index}`,
  }));
  await db().mailLink.createMany({ data });
  await db().mail.deleteMany();
  hub.configure({ FOYER_SECRET: `${NEW},${hub.environment.FOYER_SECRET}` });
  expect(await resealStoredSecrets()).toEqual({ resealed: 210, unreadable: 0 });
});
