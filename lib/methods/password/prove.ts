import { db } from "@/lib/db/client";
import type { User } from "@/lib/db/generated/client";
import { queryPrepared, sql } from "@/lib/db/prepared";
import type { Client } from "@/lib/http/client";
import { FoyerError } from "@/lib/http/errors";
import { addressBlock } from "@/lib/http/forwarding";
import { accountLimit, addressLimit, prepay, type Limit } from "@/lib/http/limits";
import type { AccountProof } from "@/lib/methods/proof";
import { shared } from "@/lib/process/shared";
import { singleFile } from "@/lib/process/single-file";
import { normalizeEmail } from "@/lib/users/email";
import { findFamiliarSource, isAddressSource, rememberSource } from "./familiar";
import { isCurrentHash, rehashPassword, verifyPassword } from "./hashing";
import { MAX_PASSWORD_BYTES } from "./policy";

// They queue for a hashing thread anyway. All at once, their queries would hold up session checks.
const inSingleFile = shared("password-arrivals", () => singleFile({ patienceMs: 20, maxLength: 50 }));

type Account = Pick<User, "id" | "email" | "passwordHash">;

async function findByLogin(login: string): Promise<Account | undefined> {
  const users = await queryPrepared<Account>(
    db(),
    sql`SELECT id, email, "passwordHash" FROM "User" WHERE email = ${login} OR username = ${login}`,
  );
  return users.find((user) => user.email === login) ?? users[0];
}

/** Strangers share one allowance per account. The owner's known browsers and addresses each have their own. */
async function limitsFor(user: Account | undefined, login: string, client: Client): Promise<Limit[]> {
  const account = user?.id ?? login;
  const byAddress = addressLimit("guesses", client.address);
  const familiar = await findFamiliarSource(user?.id, client);
  if (familiar && !isAddressSource(familiar, client))
    return [accountLimit("passwordBySource", account, familiar)];
  const bySource = accountLimit("passwordBySource", account, addressBlock(client.address));
  return familiar
    ? [byAddress, bySource]
    : [byAddress, bySource, accountLimit("passwordByStrangers", account)];
}

export async function provePassword(
  typedLogin: string,
  password: string,
  client: Client,
): Promise<AccountProof> {
  if (Buffer.byteLength(password) > MAX_PASSWORD_BYTES)
    throw new FoyerError("PASSWORD_TOO_LONG", { field: "password" });
  const login = normalizeEmail(typedLogin) ?? typedLogin.trim().toLowerCase();
  const { found, prepaid } = await inSingleFile()(async () => {
    const found = await findByLogin(login);
    return { found, prepaid: await prepay(await limitsFor(found, login, client)) };
  });

  const user = await prepaid(async () => {
    const matches = await verifyPassword(found?.passwordHash, password);
    if (!found || !matches) throw new FoyerError("INVALID_CREDENTIALS");
    return found;
  });
  await rememberSource(user.id, client);
  return { method: "password", userId: user.id, passwordHash: await upgradeHash(user, password) };
}

async function upgradeHash({ id, passwordHash }: Account, password: string): Promise<string | null> {
  if (!passwordHash || isCurrentHash(passwordHash)) return passwordHash;
  const upgraded = await rehashPassword(passwordHash, password);
  const { count } = await db().user.updateMany({
    where: { id, passwordHash },
    data: { passwordHash: upgraded },
  });
  if (count === 1) return upgraded;
  // A second sign-in upgraded it first, or a reset replaced it.
  const current = (await db().user.findUnique({ where: { id } }))?.passwordHash;
  return current && (await verifyPassword(current, password)) ? current : passwordHash;
}
