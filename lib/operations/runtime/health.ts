import { pool } from "@/lib/platform/db/client";
import { notices } from "@/lib/platform/db/notices";
import { FoyerError } from "@/lib/platform/http/errors";

/** Costs nothing while change notices arrive, since they prove the same. */
export async function requireDatabase(): Promise<void> {
  if (notices().areArriving()) return;
  try {
    await pool().query("SELECT 1");
  } catch {
    throw new FoyerError("DATABASE_UNAVAILABLE", { retryAfterSeconds: 2 });
  }
}
