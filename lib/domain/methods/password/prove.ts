import { db } from "@/lib/platform/db/client";
import type { User } from "@/lib/platform/db/generated/client";
import { queryPrepared, sql } from "@/lib/platform/db/prepared";
import type { Client } from "@/lib/platform/http/client";
import { FoyerError } from "@/lib/platform/http/errors";
import { addressBlock } from "@/lib/platform/http/forwarding";
import { accountLimit, addressLimit, prepay, type Limit } from "@/lib/platform/http/limits";
import type { AccountProof } from "@/lib/domain/methods/proof";
import { shared } from "@/lib/platform/process/shared";
import { oneAtATime } from "@/lib/platform/process/one-at-a-time";
import { readingsOfLogin } from "@/lib/domain/users/email-or-username";
import { passwordFields } from "@/lib/domain/users/replace-password";
import { findKnownSource, isAddressSource, rememberSource } from "./known-sources";
import { isCurrentHash, rehashPassword, verifyPassword } from "./hashing";
import { MAX_PASSWORD_BYTES } from "./policy";

// They queue for a hashing thread anyway. All at once, their queries would hold up session checks.
const inOrder = shared("password-arrivals", () => oneAtATime({ patienceMs: 20, maxLength: 50 }));

type Account = Pick<User, "id" | "passwordHash" | "firstHashDigest">;

/** An imported username can look like an address. The address comes first, unless only a pending account has it. */
async function findByLogin(readings: string[]): Promise<Account | undefined> {
  const [user] = await queryPrepared<Account>(
    db(),
    sql`SELECT id, "passwordHash", "firstHashDigest" FROM "User"
        WHERE email = ${readings[0]} OR username = ANY (${readings})
        ORDER BY status = 'pending', email <> ${readings[0]}, array_position(${readings}::text[], username) LIMIT 1`,
  );
  return user;
}

/** Strangers share one allowance per account. The owner's known browsers and addresses each have their own. */
async function limitsFor(user: Account | undefined, login: string, client: Client): Promise<Limit[]> {
  const account = user?.id ?? login;
  const byAddress = addressLimit("guesses", client.address);
  const known = await findKnownSource(user?.id, client);
  if (known && !isAddressSource(known, client)) return [accountLimit("passwordBySource", account, known)];
  const bySource = accountLimit("passwordBySource", account, addressBlock(client.address));
  return known ? [byAddress, bySource] : [byAddress, bySource, accountLimit("passwordByStrangers", account)];
}

export async function provePassword(
  typedLogin: string,
  password: string,
  client: Client,
): Promise<AccountProof> {
  if (Buffer.byteLength(password) > MAX_PASSWORD_BYTES)
    throw new FoyerError("PASSWORD_TOO_LONG", { field: "password" });
  const readings = readingsOfLogin(typedLogin);
  const { found, prepaid } = await inOrder()(async () => {
    const found = await findByLogin(readings);
    return { found, prepaid: await prepay(await limitsFor(found, readings.at(-1) ?? "", client)) };
  });

  const user = await prepaid(async () => {
    const matches = await verifyPassword(found?.passwordHash, password);
    if (!found || !matches) throw new FoyerError("INVALID_CREDENTIALS");
    return found;
  });
  await rememberSource(user.id, client);
  return { method: "password", userId: user.id, passwordHash: await upgradeHash(user, password) };
}

async function upgradeHash(user: Account, password: string): Promise<string | null> {
  const { id, passwordHash } = user;
  if (!passwordHash || isCurrentHash(passwordHash)) return passwordHash;
  const upgraded = await rehashPassword(passwordHash, password);
  const { count } = await db().user.updateMany({
    where: { id, passwordHash },
    data: passwordFields(user, upgraded),
  });
  if (count === 1) return upgraded;
  // A second sign-in upgraded it first, or a reset replaced it.
  const current = (await db().user.findUnique({ where: { id } }))?.passwordHash;
  return current && (await verifyPassword(current, password)) ? current : passwordHash;
}
