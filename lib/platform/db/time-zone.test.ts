import { expect, it } from "vitest";
import { createDatabase, sql } from "@/test/database";
import { connect, db, disconnect, pool } from "./client";

it("keeps times right on a server whose zone is not UTC", async () => {
  const url = await createDatabase();
  await sql(url, `ALTER DATABASE ${new URL(url).pathname.slice(1)} SET timezone = 'Asia/Tokyo'`);
  await sql(url, "CREATE TABLE moment (at timestamptz)");
  connect(url, 2);
  try {
    const at = new Date("2026-06-01T12:00:00Z");
    await db().$executeRaw`INSERT INTO moment VALUES (${at})`;
    expect((await pool().query("SELECT at FROM moment")).rows).toEqual([{ at }]);
    expect(await db().$queryRaw`SELECT at FROM moment`).toEqual([{ at }]);
  } finally {
    await disconnect();
  }
});
