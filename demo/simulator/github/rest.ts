import type { Request, RequestHandler, Response } from "express";
import { z } from "zod";
import type { Grant, Grants } from "../grants";

const pagingSchema = z.object({
  page: z.coerce.number().int().min(1).catch(1),
  per_page: z.coerce.number().int().min(1).catch(30),
});
const maxPageSize = 100;

type Resource = (grant: Grant, request: Request, response: Response) => void;

function refuse(response: Response, status: number, message: string): void {
  response
    .status(status)
    .json({ message, documentation_url: "https://docs.github.com/rest", status: `${status}` });
}

export function restEndpoint(grants: Grants, resource: Resource): RequestHandler {
  return (request, response) => {
    if (!request.get("user-agent")) {
      response
        .status(403)
        .type("text")
        .send("Request forbidden by administrative rules. Send a User-Agent header.");
      return;
    }
    const token = /^(?:Bearer|token) (.+)$/i.exec(request.get("authorization") ?? "")?.[1];
    const grant = grants.byAccessToken.get(token ?? "");
    if (!grant) return refuse(response, 401, token ? "Bad credentials" : "Requires authentication");
    resource(grant, request, response.set("X-OAuth-Scopes", grant.scopes.join(", ")));
  };
}

export const user: Resource = ({ account }, _request, response) => {
  response.json({ ...account.claims, emails: undefined, token_error: undefined });
};

export const emails: Resource = ({ account, scopes }, request, response) => {
  if (!scopes.includes("user:email") && !scopes.includes("user")) return refuse(response, 404, "Not Found");
  const all = z.array(z.unknown()).parse(account.claims.emails ?? []);
  const { page, per_page: asked } = pagingSchema.parse(request.query);
  const size = Math.min(asked, maxPageSize);
  const last = Math.ceil(all.length / size);
  const link = (number: number): string =>
    `https://api.github.com/user/emails?per_page=${size}&page=${number}`;
  if (page > 1) response.links({ prev: link(page - 1), first: link(1) });
  if (page < last) response.links({ next: link(page + 1), last: link(last) });
  response.json(all.slice((page - 1) * size, page * size));
};
