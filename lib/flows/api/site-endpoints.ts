import { z } from "zod";
import type { Authority } from "@/lib/domain/access/authority";
import { capabilityList, defineRole, deleteRole } from "@/lib/domain/access/custom-roles";
import {
  getMember,
  leaveSite,
  listMembers,
  memberSchema,
  pageQuery,
  removeMember,
  setMember,
} from "@/lib/domain/access/members";
import { joinSite, membershipOf, membershipSchema } from "@/lib/domain/access/membership";
import { changeMetadata, getMetadata, metadataOf, metadataSchema } from "@/lib/domain/access/metadata";
import { listRoles } from "@/lib/domain/access/roles";
import * as teams from "@/lib/domain/access/teams";
import * as invitations from "@/lib/flows/admin/invitations";
import { rotateOwnKey, siteView, siteViewSchema } from "@/lib/flows/admin/sites";
import { db } from "@/lib/platform/db/client";
import { FoyerError } from "@/lib/platform/http/errors";
import { parseInput } from "@/lib/platform/http/input";
import { localeSchema } from "@/lib/platform/i18n/locale";
import type { ActiveSession } from "@/lib/domain/sessions/load";
import type { Endpoint } from "./endpoint";
import type { SiteCaller } from "./site-caller";

export type PathParams = Record<"user" | "role" | "team" | "invitation", string>;

export interface SiteEndpoint extends Endpoint {
  /** `input` is the body, or the query where there is no body. */
  run(caller: SiteCaller, params: PathParams, input: unknown): unknown;
}

interface Call<Input> extends PathParams {
  by: Authority;
  person: () => ActiveSession;
  input: Input;
}

function endpoint<Input = unknown, Answer = void>(
  route: `${Endpoint["method"]} ${string}`,
  spec: Omit<Endpoint, "method" | "path"> & {
    body?: z.ZodType<Input>;
    query?: z.ZodType<Input>;
    answer?: z.ZodType<Answer>;
  },
  run: (call: Call<Input>) => NoInfer<Answer> | Promise<NoInfer<Answer>>,
): SiteEndpoint {
  const [method, path] = route.split(" ") as [Endpoint["method"], string];
  const schema: z.ZodType<Input> | undefined = spec.body ?? spec.query;
  return {
    security: ["siteKey", "token", "cookies"],
    ...spec,
    method,
    path: `/api/sites/{site}${path === "/" ? "" : path}`,
    errors: [
      "UNAUTHENTICATED",
      "INVALID_SITE_KEY",
      "FORBIDDEN",
      "INVALID_CSRF_TOKEN",
      "ORIGIN_NOT_ALLOWED",
      "UNREGISTERED_HOST",
      "SITE_NOT_FOUND",
      "RATE_LIMITED",
      ...(spec.errors ?? []),
    ],
    run({ authority, session }, params, input) {
      const person = (): ActiveSession => {
        if (!session)
          throw new FoyerError("FORBIDDEN", { reason: "This takes a person's session, not a key." });
        return session;
      };
      return run({
        ...params,
        by: authority,
        person,
        input: (schema && parseInput(schema, input)) as Input,
      });
    },
  };
}

const asPerson: Pick<Endpoint, "security"> = { security: ["token", "cookies"] };
const withRole = z.object({ role: z.string() });
const roleSchema = z
  .object({ name: z.string(), capabilities: z.array(z.string()), builtIn: z.boolean() })
  .meta({ id: "Role" });
const GRANTING = ["USER_NOT_FOUND", "ROLE_NOT_FOUND", "EXCEEDS_OWN_CAPABILITIES"] as const;

const INVITING = ["SIGNUP_CLOSED", "ALREADY_MEMBER", "EMAIL_TAKEN", "EXCEEDS_OWN_CAPABILITIES"] as const;
const withLocale = z.object({ locale: localeSchema.optional().describe("The language of the mail.") });

export const SITE_ENDPOINTS: SiteEndpoint[] = [
  endpoint("GET /", { summary: "The site", answer: siteViewSchema }, ({ by }) => siteView(by.site)),
  endpoint(
    "POST /key",
    {
      summary: "Replace the site's key",
      security: ["siteKey"],
      body: z.object({
        graceSeconds: z
          .int()
          .min(0)
          .max(7 * 86_400)
          .default(0)
          .describe("How long the old key goes on working."),
      }),
      answer: z.object({ key: z.string() }),
      errors: ["TOO_MANY_KEYS"],
    },
    async ({ by, input }) => ({ key: await rotateOwnKey(by, input.graceSeconds * 1000) }),
  ),

  endpoint(
    "GET /me",
    {
      ...asPerson,
      summary: "The person's own membership and metadata",
      answer: z.object({ membership: membershipSchema.nullable(), metadata: metadataSchema.nullable() }),
    },
    async ({ by, person }) => ({
      membership: membershipOf(person(), by.site),
      metadata: await metadataOf(db(), by.site.id, person().user.id),
    }),
  ),
  endpoint(
    "POST /join",
    {
      ...asPerson,
      summary: "Join an open or self-join site",
      answer: z.object({ membership: membershipSchema.nullable() }),
      errors: ["NOT_A_MEMBER"],
    },
    async ({ by, person }) => ({ membership: await joinSite(person(), by.site) }),
  ),
  endpoint(
    "POST /leave",
    { ...asPerson, summary: "Leave the site", errors: ["EXCEEDS_OWN_CAPABILITIES"] },
    ({ by, person }) => leaveSite(by, person().user.id),
  ),

  endpoint(
    "GET /members",
    {
      summary: "List members",
      query: pageQuery,
      answer: z.object({ members: z.array(memberSchema), next: z.uuid().nullable() }),
    },
    ({ by, input }) => listMembers(by, input),
  ),
  endpoint(
    "GET /members/{user}",
    { summary: "One member", answer: memberSchema, errors: ["MEMBER_NOT_FOUND"] },
    ({ by, user }) => getMember(by, user),
  ),
  endpoint(
    "PUT /members/{user}",
    {
      summary: "Add a member or change their role",
      body: withRole,
      answer: memberSchema,
      errors: [...GRANTING],
    },
    ({ by, user, input }) => setMember(by, user, input.role),
  ),
  endpoint(
    "DELETE /members/{user}",
    { summary: "Remove a member", errors: ["MEMBER_NOT_FOUND", "EXCEEDS_OWN_CAPABILITIES"] },
    ({ by, user }) => removeMember(by, user),
  ),
  endpoint(
    "GET /members/{user}/metadata",
    { summary: "A member's metadata", answer: metadataSchema, errors: ["MEMBER_NOT_FOUND"] },
    ({ by, user }) => getMetadata(by, user),
  ),
  endpoint(
    "PATCH /members/{user}/metadata",
    {
      summary: "Set keys of a member's metadata; null removes one",
      body: metadataSchema.partial().strict(),
      answer: metadataSchema,
      errors: ["MEMBER_NOT_FOUND", "METADATA_TOO_LARGE"],
    },
    ({ by, user, input }) => changeMetadata(by, user, input),
  ),

  endpoint(
    "GET /invitations",
    {
      summary: "List the invitations that nobody has taken",
      query: pageQuery,
      answer: z.object({ invitations: z.array(invitations.invitationSchema), next: z.uuid().nullable() }),
    },
    ({ by, input }) => invitations.listInvitations(by, input),
  ),
  endpoint(
    "POST /invitations",
    {
      summary: "Invite an address",
      body: withLocale.extend({ email: z.string(), role: z.string().optional() }),
      answer: invitations.invitationSchema,
      errors: ["INVALID_EMAIL", "ROLE_NOT_FOUND", ...INVITING],
    },
    ({ by, input }) => invitations.invite(by, input),
  ),
  endpoint(
    "POST /invitations/{invitation}/resend",
    {
      summary: "Send an invitation again, and start its time anew",
      body: withLocale,
      answer: invitations.invitationSchema,
      errors: ["INVITATION_NOT_FOUND", ...INVITING],
    },
    ({ by, invitation, input }) => invitations.resendInvitation(by, invitation, input.locale),
  ),
  endpoint(
    "DELETE /invitations/{invitation}",
    { summary: "Withdraw an invitation", errors: ["INVITATION_NOT_FOUND", "EXCEEDS_OWN_CAPABILITIES"] },
    ({ by, invitation }) => invitations.withdrawInvitation(by, invitation),
  ),

  endpoint(
    "GET /roles",
    { summary: "List roles", answer: z.object({ roles: z.array(roleSchema) }) },
    ({ by }) => ({
      roles: listRoles(by.site),
    }),
  ),
  endpoint(
    "PUT /roles/{role}",
    {
      summary: "Define a role",
      body: z.object({ capabilities: capabilityList }),
      answer: roleSchema,
      errors: ["BUILT_IN", "INVALID_SLUG", "EXCEEDS_OWN_CAPABILITIES"],
    },
    ({ by, role, input }) => defineRole(by, role, input.capabilities),
  ),
  endpoint(
    "DELETE /roles/{role}",
    {
      summary: "Delete a role",
      errors: ["INVALID_SLUG", "ROLE_NOT_FOUND", "ROLE_IN_USE", "BUILT_IN", "EXCEEDS_OWN_CAPABILITIES"],
    },
    ({ by, role }) => deleteRole(by, role),
  ),

  endpoint(
    "GET /teams",
    { summary: "List teams", answer: z.object({ teams: z.array(teams.teamSummarySchema) }) },
    async ({ by }) => ({
      teams: await teams.listTeams(by),
    }),
  ),
  endpoint(
    "GET /teams/{team}",
    { summary: "A team and its members", answer: teams.teamSchema, errors: ["TEAM_NOT_FOUND"] },
    ({ by, team }) => teams.getTeam(by, team),
  ),
  endpoint(
    "PUT /teams/{team}",
    {
      summary: "Create or rename a team",
      body: z.object({ name: z.string() }),
      answer: teams.teamSchema,
      errors: ["INVALID_SLUG", "NAME_REQUIRED", "TOO_MANY_TEAMS"],
    },
    ({ by, team, input }) => teams.saveTeam(by, team, input.name),
  ),
  endpoint(
    "DELETE /teams/{team}",
    { summary: "Delete a team", errors: ["TEAM_NOT_FOUND", "EXCEEDS_OWN_CAPABILITIES"] },
    ({ by, team }) => teams.deleteTeam(by, team),
  ),
  endpoint(
    "PUT /teams/{team}/members/{user}",
    {
      summary: "Add someone to a team or change their role in it",
      body: withRole,
      answer: teams.teamSchema,
      errors: ["TEAM_NOT_FOUND", "MEMBER_NOT_FOUND", ...GRANTING],
    },
    ({ by, team, user, input }) => teams.setTeamMember(by, team, user, input.role),
  ),
  endpoint(
    "DELETE /teams/{team}/members/{user}",
    { summary: "Remove someone from a team", errors: ["MEMBER_NOT_FOUND", "EXCEEDS_OWN_CAPABILITIES"] },
    ({ by, team, user }) => teams.removeTeamMember(by, team, user),
  ),
];
