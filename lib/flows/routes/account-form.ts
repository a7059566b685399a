import type { z } from "zod";
import { ownerOf, type Owner } from "@/lib/flows/account/change";
import type { Browser } from "@/lib/platform/http/client";
import { parseInput } from "@/lib/platform/http/input";
import type { Messages } from "@/lib/platform/i18n/translate";
import { hubUrl, redirectTo } from "@/lib/domain/network/return-to";
import { requireHubSession, requireRecentSession } from "@/lib/domain/sessions/check";
import { navigationRoute, type FormOptions } from "./form-route";
import type { RouteHandler } from "./route";

interface AccountFormOptions extends Partial<Pick<FormOptions, "back" | "keep" | "read">> {
  /** The part of the account page that shows the outcome. */
  section: string;
  /** Every form says which it needs, so that none is left open by omission. */
  needs: "hub-cookie" | "recent-sign-in";
  done?: keyof Messages["done"];
}

/** A form of the account page. Unless the change answers by itself, the person returns to its section. */
export function accountForm<Form>(
  schema: z.ZodType<Form>,
  { section, needs, done, ...options }: AccountFormOptions,
  change: (owner: Owner, form: Form, browser: Browser) => Promise<unknown>,
): RouteHandler {
  const back: FormOptions["back"] = () => ({ path: "/account", query: { section }, fragment: section });
  return navigationRoute({ back, keep: [], ...options }, async ({ fields, browser }) => {
    const session = await (needs === "recent-sign-in" ? requireRecentSession : requireHubSession)(browser);
    const answer = await change(ownerOf(session, browser), parseInput(schema, fields), browser);
    return answer instanceof Response ? answer : redirectTo(hubUrl("/account", { done, section }, section));
  });
}
