import type { z } from "zod";
import { hubUrl, redirectTo } from "@/lib/domain/network/return-to";
import { requireHubSession, requireRecentSession } from "@/lib/domain/sessions/check";
import type { ActiveSession } from "@/lib/domain/sessions/load";
import { ownerOf } from "@/lib/flows/account/change";
import { Admin } from "@/lib/flows/admin/admin";
import type { Browser } from "@/lib/platform/http/client";
import { keepFormState, SENT } from "@/lib/platform/http/form-state";
import { parseInput, type Fields } from "@/lib/platform/http/input";
import type { Messages } from "@/lib/platform/i18n/translate";
import { navigationRoute, type Back, type FormOptions } from "./form-route";
import type { RouteHandler } from "./route";

interface SignedInFormOptions extends Partial<Pick<FormOptions, "back" | "keep" | "read">> {
  /** The page that the form stands on, and the section of it that shows the outcome. */
  page?: (fields: Fields) => Back["path"];
  section?: string;
  /** Every form says which, so that none is left open by omission. What cannot be undone, or gives lasting power, needs the second. */
  needs: "hub-cookie" | "recent-sign-in";
  done?: keyof Messages["done"];
}

type SignedInForm<Actor> = <Form>(
  schema: z.ZodType<Form>,
  options: SignedInFormOptions,
  change: (actor: Actor, form: Form, browser: Browser) => Promise<unknown>,
) => RouteHandler;

const GIVEN_TO_UNVERIFIED = Symbol();

/** What a form that gives someone powers returns, so that the admin is told if their address is unverified. */
export const givenTo = (user: { emailVerified: boolean }): unknown =>
  !user.emailVerified && GIVEN_TO_UNVERIFIED;

/** Unless the change answers by itself, the person returns to the form's section. */
function formsFor<Actor>(
  actorOf: (session: ActiveSession, browser: Browser) => Actor,
  home: Back["path"],
  usualOutcome?: SignedInFormOptions["done"],
): SignedInForm<Actor> {
  return (schema, { page = () => home, section, needs, done = usualOutcome, ...options }, change) => {
    const back = (fields: Fields): Back => ({ path: page(fields), query: { section }, fragment: section });
    return navigationRoute({ back, keep: [], ...options }, async ({ fields, browser }) => {
      const session = await (needs === "hub-cookie" ? requireHubSession : requireRecentSession)(browser);
      const answer = await change(actorOf(session, browser), parseInput(schema, fields), browser);
      if (answer instanceof Response) return answer;
      const outcome = answer === GIVEN_TO_UNVERIFIED ? "givenToUnverified" : done;
      return redirectTo(hubUrl(page(fields), { done: outcome, section }, section));
    });
  };
}

export const accountForm = formsFor(ownerOf, "/account");

/** The change gets its powers only by asking the `Admin` for them. */
export const adminForm = formsFor((session, browser) => new Admin(session, browser), "/admin", "saved");

/** Only the hash of a key or a link is stored, so it reaches the next page in a short-lived sealed cookie. */
export async function showOnce(
  browser: Browser,
  form: string,
  values: Fields,
  { path, fragment }: Back,
): Promise<Response> {
  const page = hubUrl(path, { sent: "1" }, fragment);
  await keepFormState(browser, { code: SENT, form: `/forms/${form}`, values }, page);
  return redirectTo(page);
}

/** A form's field as one segment of a path. */
export function segment(value: string | undefined): string {
  return value?.replace(/[^\w-]/g, "").slice(0, 100) ?? "";
}
