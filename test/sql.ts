import { randomBytes } from "node:crypto";
import pg from "pg";

export async function sql(url: string, text: string, values?: unknown[]) {
  const client = new pg.Client(url);
  await client.connect();
  try {
    return (await client.query(text, values)).rows;
  } finally {
    await client.end();
  }
}

export async function createDatabaseOn(serverUrl: string) {
  const url = new URL(`test_${randomBytes(6).toString("hex")}`, serverUrl);
  await sql(serverUrl, `CREATE DATABASE ${url.pathname.slice(1)}`);
  return url.href;
}
