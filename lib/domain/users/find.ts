import { z } from "zod";
import type { Transaction } from "@/lib/platform/db/client";
import type { Prisma, User } from "@/lib/platform/db/generated/client";
import { FoyerError } from "@/lib/platform/http/errors";
import { isAscii, typedAscii } from "@/lib/platform/http/typed";
import { typedEmail } from "./email";
import { readingsOfLogin } from "./email-or-username";

/** By id, email or username. */
export function userNamed(name: string): Prisma.UserWhereUniqueInput {
  const ascii = typedAscii(name);
  if (z.uuid().safeParse(ascii).success) return { id: ascii };
  const email = typedEmail(name);
  return email ? { email } : { username: (isAscii(ascii) ? ascii : name.trim()).toLowerCase() };
}

export async function requireUser(tx: Transaction, name: string): Promise<User> {
  const named = userNamed(name);
  for (const where of named.username ? readingsOfLogin(name).map((username) => ({ username })) : [named]) {
    const user = await tx.user.findUnique({ where });
    if (user) return user;
  }
  throw new FoyerError("USER_NOT_FOUND", { field: "user" });
}
