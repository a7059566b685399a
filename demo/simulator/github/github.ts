import express, { Router } from "express";
import type { SimulatedProvider } from "../authorization";
import type { Faults } from "../faults";
import { Grants } from "../grants";
import { formBody } from "../oauth";
import type { WebClient } from "../options";
import { githubAuthorizer } from "./authorize";
import { emails, restEndpoint, user } from "./rest";
import { githubTokenEndpoint } from "./token";

/** An OAuth app at github.com, and the part of api.github.com that says who signed in. */
export function simulateGitHub(client: WebClient, faults: Faults): SimulatedProvider {
  const grants = new Grants();
  const token = githubTokenEndpoint(client, grants);
  const api = Router()
    .post("/login/oauth/access_token", faults.guard("github-token"), formBody, express.json(), token)
    .get("/user", faults.guard("github-user"), restEndpoint(grants, user))
    .get("/user/emails", faults.guard("github-emails"), restEndpoint(grants, emails));
  return { path: "/login/oauth/authorize", authorize: githubAuthorizer(client, grants), api };
}
