import { z } from "zod";

export const publicUserSchema = z
  .object({
    id: z.uuid(),
    email: z.string(),
    emailVerified: z.boolean(),
    username: z.string().nullable(),
    name: z.string().nullable(),
    avatarUrl: z.string().nullable(),
    locale: z.string(),
    role: z.string().nullable().describe("Chosen at sign-up. It grants nothing; see membership."),
    referralCode: z.string(),
    referralCount: z.int(),
  })
  .meta({ id: "User" });

/** What sites and apps are told about a person. */
export type PublicUser = z.infer<typeof publicUserSchema>;

const PUBLIC_USER_FIELDS = publicUserSchema.keyof().options;

/** For a query that calls the user's table `u`. */
export const PUBLIC_USER_COLUMNS = PUBLIC_USER_FIELDS.map((field) => `u."${field}"`).join(", ");

export function publicUser(user: PublicUser): PublicUser {
  const { id, email, emailVerified, username, name, avatarUrl, locale, role, referralCode, referralCount } =
    user;
  return { id, email, emailVerified, username, name, avatarUrl, locale, role, referralCode, referralCount };
}
