import { z } from "zod";
import { db } from "@/lib/platform/db/client";
import type { AuditEvent, Prisma } from "@/lib/platform/db/generated/client";
import { typedSlug, typedText } from "@/lib/platform/http/typed";
import { sites } from "@/lib/domain/network/directory";
import { DAY_MS } from "@/lib/platform/process/time";
import { typedEmail } from "@/lib/domain/users/email";
import { userNamed } from "@/lib/domain/users/find";

const unlessBlank = <Value>(schema: z.ZodType<Value>): z.ZodType<Value | undefined> =>
  z.preprocess((value) => value || undefined, schema.optional());

const day = unlessBlank(z.iso.date().refine((value) => value >= "1970" && value < "9999"));

export const auditFilter = z.object({
  type: unlessBlank(z.string()),
  user: unlessBlank(z.string()),
  actor: unlessBlank(z.string()),
  site: unlessBlank(z.string()),
  from: day,
  to: day,
  /** The `next` of the previous page. */
  after: unlessBlank(z.string().regex(/^\d{1,14}_[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/)),
});

export type AuditFilter = z.infer<typeof auditFilter>;
export type LoggedEvent = AuditEvent & { user: { email: string } | null };

async function conditions(filter: AuditFilter): Promise<Prisma.AuditEventWhereInput[]> {
  const { type, user, actor, site, from, to, after } = filter;
  const all: Prisma.AuditEventWhereInput[] = [
    { type, actor: actor && (typedEmail(actor) ?? typedText(actor)) },
  ];
  if (user)
    all.push({
      userId: {
        in: (await db().user.findMany({ where: userNamed(user), select: { id: true } })).map(({ id }) => id),
      },
    });
  if (site) all.push({ siteId: { in: [sites().find(typedSlug(site))?.id ?? []].flat() } });
  if (from) all.push({ at: { gte: new Date(from) } });
  if (to) all.push({ at: { lt: new Date(Date.parse(to) + DAY_MS) } });
  if (after) {
    const [time, id] = after.split("_");
    const at = new Date(Number(time));
    all.push({ at: { lte: at }, OR: [{ at: { lt: at } }, { id: { lt: id } }] });
  }
  return all;
}

/** Newest first. `siteIds` confines a site's admin to their own sites. */
export async function searchEvents(
  filter: AuditFilter,
  siteIds: string[] | undefined,
  limit: number,
): Promise<{ events: LoggedEvent[]; next?: string }> {
  const found = await db().auditEvent.findMany({
    where: { AND: await conditions(filter), siteId: siteIds && { in: siteIds } },
    include: { user: { select: { email: true } } },
    orderBy: [{ at: "desc" }, { id: "desc" }],
    take: limit + 1,
  });
  const last = found.length > limit ? found[limit - 1] : undefined;
  return { events: found.slice(0, limit), next: last && `${last.at.getTime()}_${last.id}` };
}
