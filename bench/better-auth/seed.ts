// Fills Better Auth's database, and writes each person's cookies to a file: seed.ts COUNT FILE
import { writeFileSync } from "node:fs";
import { makeSignature } from "better-auth/crypto";
import { getMigrations } from "better-auth/db/migration";
import { auth, options } from "./auth";

const [count, file] = [Number(process.argv[2]), String(process.argv[3])];
const { database } = options;

await (await getMigrations(options)).runMigrations();
const people = `FROM generate_series(0, ${count - 1}) n`;
await database.query(`
  INSERT INTO "user" (id, name, email, "emailVerified", "createdAt", "updatedAt")
    SELECT md5('user' || n), 'Test Person ' || n, 'person' || n || '@example.com', true, now(), now() ${people};
  INSERT INTO account (id, "accountId", "providerId", "userId", "createdAt", "updatedAt")
    SELECT md5('account' || n), 'subject-' || n, 'google', md5('user' || n), now(), now() ${people};
  INSERT INTO session (id, token, "userId", "expiresAt", "createdAt", "updatedAt", "ipAddress", "userAgent")
    SELECT md5('session' || n), lpad(n::text, 32, 't'), md5('user' || n), now() + interval '7 days', now(), now(), '127.0.0.1', 'bench' ${people};
  CREATE INDEX IF NOT EXISTS account_subject ON account ("accountId", "providerId");
  ANALYZE`);

const cookies: { database: string; cached: string }[] = [];
for (let person = 0; person < count; person++) {
  const token = String(person).padStart(32, "t");
  const cookie = `better-auth.session_token=${encodeURIComponent(`${token}.${await makeSignature(token, options.secret)}`)}`;
  const answer = await auth().handler(
    new Request("http://localhost/api/auth/get-session", { headers: { cookie } }),
  );
  const cache = answer.headers.getSetCookie().find((line) => line.startsWith("better-auth.session_data="));
  if (!cache) throw new Error("Better Auth did not accept a seeded session.");
  cookies.push({ database: cookie, cached: `${cookie}; ${cache.split(";")[0]}` });
}
writeFileSync(file, JSON.stringify(cookies));
await database.end();
