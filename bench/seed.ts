import pg from "pg";
import { seal } from "@/lib/platform/crypto/seal";
import { migrate } from "@/lib/platform/db/migrate";
import { hashPassword } from "@/lib/domain/methods/password/hashing";
import { HUB_SITE_ID } from "@/lib/domain/network/directory";
import { HUB_COOKIE, NETWORK_COOKIE } from "@/lib/domain/sessions/cookies";

export const SITE_HOST = "studio.foyer.localhost";
export const PASSWORD = "a password for the benchmark";

const SITE_ID = "00000000-0000-7000-8000-000000000002";

export const emailOf = (person: number): string => `person${person}@example.com`;
export const subjectOf = (person: number): string => `subject-${person}`;

const idOf = (kind: string): string => `('${kind}-0000-7000-8000-' || lpad(n::text, 12, '0'))::uuid`;
const hashOf = (kind: string): string =>
  `translate(encode(sha256(convert_to('${kind}-' || n, 'UTF8')), 'base64'), '+/=', '-_')`;

/** People with a Google identity, a password, a session and two memberships each. Person 0 is a network admin. */
export async function seedFoyer(url: string, count: number): Promise<void> {
  const client = new pg.Client(url);
  await client.connect();
  try {
    await migrate(client);
    const people = `FROM generate_series(0, ${count - 1}) n`;
    const [userId, sessionId] = [idOf("01000000"), idOf("02000000")];
    const passwordHash = client.escapeLiteral(await hashPassword(PASSWORD));
    await client.query(`
      INSERT INTO "Site" (id, slug, name) VALUES ('${SITE_ID}', 'studio', 'Studio');
      INSERT INTO "SiteHost" VALUES ('${SITE_HOST}', '${SITE_ID}');
      -- Nothing listens yet, and the rows agree by construction, so triggers and key checks are off.
      SET session_replication_role = replica;
      INSERT INTO "User" (id, email, "emailVerified", name, "passwordHash", "referralCode", "isNetworkAdmin", "lastSignInAt")
        SELECT ${userId}, 'person' || n || '@example.com', true, 'Test Person ' || n, ${passwordHash}, lpad(n::text, 10, 'R'), n = 0, now() ${people};
      INSERT INTO "Identity" (id, "userId", provider, subject, email, name)
        SELECT ${idOf("03000000")}, ${userId}, 'google', 'subject-' || n, 'person' || n || '@example.com', 'Test Person ' || n ${people};
      INSERT INTO "Session" (id, "userId", kind, method, remember, "userAgent", address, "expiresAt")
        SELECT ${sessionId}, ${userId}, 'browser', 'google', true, 'bench', '127.0.0.1', now() + interval '30 days' ${people};
      INSERT INTO "SessionToken" (hash, "sessionId", kind)
        SELECT ${hashOf("network")}, ${sessionId}, 'network'::"TokenKind" ${people}
        UNION ALL SELECT ${hashOf("hub")}, ${sessionId}, 'hub' ${people} ORDER BY 1;
      INSERT INTO "Membership" ("siteId", "userId", role)
        SELECT unnest(ARRAY['${HUB_SITE_ID}', '${SITE_ID}']::uuid[]), ${userId}, 'subscriber' ${people}`);
    await client.query("VACUUM ANALYZE");
    await client.query("CHECKPOINT");
  } finally {
    await client.end();
  }
}

export async function networkCookieOf(person: number): Promise<string> {
  return `${NETWORK_COOKIE}=${await seal("network-cookie", `network-${person}`)}`;
}

export async function bothCookiesOf(person: number): Promise<string> {
  return `${await networkCookieOf(person)}; ${HUB_COOKIE}=${await seal("hub-cookie", `hub-${person}`)}`;
}

/** `count` people, evenly spread over a population, so that a larger one really is read all over. */
export function spread(count: number, population: number): number[] {
  // Multiplying by a prime shuffles them.
  return Array.from({ length: count }, (_, index) =>
    Math.floor((((index * 7919) % count) * population) / count),
  );
}
