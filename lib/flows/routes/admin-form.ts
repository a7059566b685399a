import type { z } from "zod";
import { Admin } from "@/lib/flows/admin/admin";
import type { Browser } from "@/lib/platform/http/client";
import { parseInput, type Fields } from "@/lib/platform/http/input";
import type { Messages } from "@/lib/platform/i18n/translate";
import { hubUrl, redirectTo } from "@/lib/domain/network/return-to";
import { requireHubSession, requireRecentSession } from "@/lib/domain/sessions/check";
import { navigationRoute, type Back } from "./form-route";
import type { RouteHandler } from "./route";

interface AdminFormOptions {
  /** The page that the form stands on, and the section of it that shows the outcome. */
  page: (fields: Fields) => Back["path"];
  section?: string;
  /** For what cannot be undone, or hands out lasting power. */
  needsRecentSignIn?: boolean;
  keep?: string[];
  done?: keyof Messages["done"];
}

const GIVEN_TO_UNVERIFIED = Symbol();

/** What a form that gives someone powers returns, so that the admin is told if their address is unverified. */
export const givenTo = (user: { emailVerified: boolean }): unknown =>
  !user.emailVerified && GIVEN_TO_UNVERIFIED;

/** A form of the admin console. The change gets its powers only by asking `admin` for them. */
export function adminForm<Form>(
  schema: z.ZodType<Form>,
  { page, section, needsRecentSignIn, keep = [], done = "saved" }: AdminFormOptions,
  change: (admin: Admin, form: Form, browser: Browser) => Promise<unknown>,
): RouteHandler {
  const back = (fields: Fields): Back => ({ path: page(fields), query: { section }, fragment: section });
  return navigationRoute({ back, keep }, async ({ fields, browser }) => {
    const session = await (needsRecentSignIn ? requireRecentSession : requireHubSession)(browser);
    const answer = await change(new Admin(session, browser), parseInput(schema, fields), browser);
    if (answer instanceof Response) return answer;
    const outcome = answer === GIVEN_TO_UNVERIFIED ? "givenToUnverified" : done;
    return redirectTo(hubUrl(page(fields), { done: outcome, section }, section));
  });
}

/** A form's field as one segment of a path. */
export function segment(value: string | undefined): string {
  return value?.replace(/[^\w-]/g, "").slice(0, 100) ?? "";
}
