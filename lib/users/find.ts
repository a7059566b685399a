import { z } from "zod";
import type { Transaction } from "@/lib/db/client";
import type { Prisma, User } from "@/lib/db/generated/client";
import { FoyerError } from "@/lib/http/errors";
import { normalizeEmail } from "./email";

/** By id, email or username. */
export function userNamed(name: string): Prisma.UserWhereUniqueInput {
  if (z.uuid().safeParse(name).success) return { id: name };
  const email = normalizeEmail(name);
  return email ? { email } : { username: name.trim().toLowerCase() };
}

export async function requireUser(tx: Transaction, name: string): Promise<User> {
  const user = await tx.user.findUnique({ where: userNamed(name) });
  if (!user) throw new FoyerError("USER_NOT_FOUND", { field: "user" });
  return user;
}
