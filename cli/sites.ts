import { Option, type Command } from "commander";
import { hubCommands } from "./hub-command";

const policyOption = (): Option =>
  new Option("--policy <policy>", "who may join").choices(["open", "self-join", "members-only"]);

export function addSitesCommands(program: Command): void {
  const sites = program
    .command("sites")
    .description("manage sites, and their members, roles and teams")
    .addHelpText(
      "after",
      `
A <site> is a slug or one of its hosts. A <user> is an id, an email or a username.

Examples:
  foyer sites create Links --host example.link --host www.example.link
  foyer sites roles set links promoter read sell_tickets
  foyer sites members set links ada@example.com promoter
  foyer sites rotate-key links --grace 1h
  foyer sites proxy-config links --for nginx --upstream 127.0.0.1:8080`,
    );
  const command = hubCommands(sites, () => import("./sites-actions"));

  command("create <name>", "register a site, and print its key this once", "create")
    .alias("add")
    .requiredOption("--host <host...>", "a host of the site; repeat it for more")
    .option("--slug <slug>", "its lasting short name (default: made from the name)")
    .addOption(policyOption().default("open"));
  command("list", "list sites", "list");
  command("show <site>", "show a site", "show");
  command("update <site>", "change a site", "update")
    .option("--name <name>", "its new name")
    .addOption(policyOption())
    .option("--network-metadata", "let it write its members' network-wide metadata")
    .option("--no-network-metadata", "let it only read that")
    .option("--admit-invitees", "let it invite people whom the sign-up policy would refuse")
    .option("--no-admit-invitees", "hold its invitations to the sign-up policy");
  command("add-host <site> <host>", "add a host", "addHost");
  command("remove-host <site> <host>", "remove a host", "removeHost");
  command("rotate-key <site>", "replace a site's key, and print the new one this once", "rotateKey").option(
    "--grace <duration>",
    "how long the old key goes on working, such as 15m or 2d (default: not at all)",
  );
  command(
    "delete <site>",
    "delete a site with its members, roles, teams and metadata",
    "remove",
  ).requiredOption("--yes", "confirm: this cannot be undone");
  addProxyCommand(sites);
  addAccessCommands(sites);
}

function addProxyCommand(sites: Command): void {
  hubCommands(sites, () => import("./sites-proxy-action"))(
    "proxy-config <site>",
    "print the configuration with which a proxy guards an app on a site's hosts",
    "printProxyConfig",
  )
    .addOption(
      new Option("--for <proxy>", "the proxy")
        .choices(["nginx", "caddy", "traefik", "haproxy"])
        .makeOptionMandatory(),
    )
    .requiredOption("--upstream <host:port>", "where the proxy reaches the app")
    .option("--hub <host:port>", "where the proxy reaches the hub's own port (default: HOST and PORT)")
    .option("--port <port>", "the port in the site's address (default: 443, or 80 with an http hub)")
    .option("--public <path...>", "a path that needs no sign-in; one that ends in / is a whole folder")
    .option("--behind <range...>", "the addresses of a CDN or load balancer in front of the proxy");
}

function addAccessCommands(sites: Command): void {
  const load = (): Promise<typeof import("./sites-access-actions")> => import("./sites-access-actions");

  const members = hubCommands(sites.command("members").description("manage a site's members"), load);
  members("list <site>", "list members, a page at a time", "listMembers")
    .option("--after <cursor>", "the `next` of the previous page")
    .option("--limit <count>", "members on a page, up to 200", "50");
  members("show <site> <user>", "show a member", "showMember");
  members("set <site> <user> <role>", "add a member, or change their role", "setMember").alias("add");
  members("remove <site> <user>", "remove a member, with their seats and metadata", "removeMember");

  const roles = hubCommands(sites.command("roles").description("manage a site's roles"), load);
  roles("list <site>", "list roles and their capabilities", "listRoles");
  roles("set <site> <role> [capability...]", "define a role, or replace its capabilities", "setRole");
  roles("delete <site> <role>", "delete a role that nobody holds", "deleteRole");

  const teams = hubCommands(sites.command("teams").description("manage a site's teams"), load);
  teams("list <site>", "list teams", "listTeams");
  teams("show <site> <team>", "show a team and its members", "showTeam");
  teams("set <site> <team> [name]", "create a team, or rename it", "setTeam").alias("create");
  teams("delete <site> <team>", "delete a team; its members stay members of the site", "deleteTeam");
  teams("set-member <site> <team> <user> <role>", "add someone, or change their role", "setTeamMember").alias(
    "add-member",
  );
  teams("remove-member <site> <team> <user>", "remove someone from a team", "removeTeamMember");

  hubCommands(sites, load)(
    "metadata <site> <user> [json]",
    "show a member's metadata, or set keys of the site's own; null removes one",
    "metadata",
  );
}
