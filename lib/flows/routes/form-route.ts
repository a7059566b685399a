import type { z } from "zod";
import type { FoyerError } from "@/lib/platform/http/errors";
import { keepFormState } from "@/lib/platform/http/form-state";
import { parseInput, readForm, readQuery, type Fields } from "@/lib/platform/http/input";
import { noteRefusal } from "@/lib/domain/network/refused-return";
import {
  hubUrl,
  redirectTo,
  requestedReturnTo,
  type Query,
  type ReturnTo,
} from "@/lib/domain/network/return-to";
import { errorPage } from "./error-page";
import { noteOnward } from "./onward";
import { requireOrigin, route, type Exchange, type RouteHandler } from "./route";

/** The page that shows an error. */
export interface Back {
  path: `/${string}`;
  query?: Query;
  fragment?: string;
}

export interface Navigation extends Exchange {
  /** The query, with the form's fields laid over it. */
  fields: Fields;
  /** A handler replaces this once it knows better, such as the return URL of a provider's attempt. */
  back: Back;
}

export interface FormOptions {
  back: (fields: Fields) => Back;
  /** Fields to show again after an error. Never a password. */
  keep?: string[];
  /** Whose pages may post it. With "any", the handler checks by itself, as a provider's callback does by its state. */
  origin?: "hub" | "any";
  /** For a form that is not URL-encoded. */
  read?: (request: Request) => Promise<Fields>;
}

/** A page of the sign-in flow, keeping what the person came with. */
export function backTo(path: Back["path"], ...carried: string[]): (fields: Fields) => Back {
  return (fields) => ({
    path,
    query: {
      ...Object.fromEntries(carried.map((name) => [name, fields[name]?.slice(0, 200)])),
      return_to: requestedReturnTo(fields),
    },
  });
}

function backUrl({ path, query, fragment }: Back, error: FoyerError): ReturnTo {
  if (error.code === "UNAUTHENTICATED" || error.code === "RECENT_SIGN_IN_REQUIRED") {
    const reauth = error.code === "RECENT_SIGN_IN_REQUIRED" && "1";
    return hubUrl("/login", { reauth, return_to: hubUrl(path, query, fragment) });
  }
  return hubUrl(path, { error: error.code.toLowerCase(), ...query }, fragment);
}

// These keep their status code, and so get a page of their own with a link back.
const ANSWERED_IN_PLACE = ["ORIGIN_NOT_ALLOWED", "BODY_TOO_LARGE", "DATABASE_UNAVAILABLE", "RATE_LIMITED"];

/** A link that is followed or a form that is posted: it ends in a redirect, also when it fails. */
export function navigationRoute(
  options: FormOptions,
  handle: (navigation: Navigation) => Promise<Response>,
): RouteHandler {
  const navigations = new WeakMap<Exchange, Navigation>();
  return route(
    async (exchange) => {
      const { request } = exchange;
      const isPost = request.method === "POST";
      if (isPost && options.origin !== "any") requireOrigin(request, "hub");
      const fields = { ...readQuery(request), ...(isPost ? await (options.read ?? readForm)(request) : {}) };
      const navigation = { ...exchange, fields, back: options.back(fields) };
      navigations.set(exchange, navigation);
      if (!isPost) noteRefusal(exchange.browser, fields);
      const response = await handle(navigation);
      if (isPost) await noteOnward(exchange, response);
      return response;
    },
    async (error, exchange) => {
      const { browser, request } = exchange;
      const { fields = {}, back } = navigations.get(exchange) ?? {};
      if (back && options.keep) {
        const typed = Object.fromEntries(options.keep.map((name) => [name, fields[name]]));
        const form = new URL(request.url).pathname;
        await keepFormState(
          browser,
          { code: error.code, form, field: error.details.field, values: typed },
          backUrl(back, error),
        );
      }
      if (back && !ANSWERED_IN_PLACE.includes(error.code)) return redirectTo(backUrl(back, error));
      return errorPage(error, exchange, back && backUrl(back, error));
    },
  );
}

export function formRoute<Form>(
  schema: z.ZodType<Form>,
  options: FormOptions,
  handle: (navigation: Navigation & { form: Form }) => Promise<Response>,
): RouteHandler {
  return navigationRoute({ keep: [], ...options }, (navigation) =>
    handle(Object.assign(navigation, { form: parseInput(schema, navigation.fields) })),
  );
}
