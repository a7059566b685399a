import type { Command } from "commander";
import { hubCommands } from "./hub-command";

export function addUsersCommands(program: Command): void {
  const users = program
    .command("users")
    .description("manage the network's users")
    .addHelpText(
      "after",
      `
A <user> is an id, an email or a username.

Examples:
  foyer users create ada@example.com --admin
  foyer users set-password ada@example.com < password.txt
  foyer users metadata ada@example.com '{"plan": "pro", "trial": null}'`,
    );
  const command = hubCommands(users, () => import("./users-actions"));

  command("create <email>", "create an active user whose address counts as verified", "create")
    .option("--name <name>", "their name")
    .option("--username <username>", "their username")
    .option("--admin", "make them a network admin")
    .option("--password-stdin", "read their password from standard input");
  command("show <user>", "show a user, their ways in and their sites", "show");
  command("list", "list users, a page at a time", "list")
    .option("--search <text>", "the start of an email, domain, username or name; *text matches anywhere")
    .option("--after <cursor>", "the `next` of the previous page")
    .option("--limit <count>", "users on a page, up to 200", "50");
  command("promote <user>", "make a user a network admin", "promote");
  command("demote <user>", "make a network admin an ordinary user", "demote");
  command("deactivate <user>", "end a user's sessions and refuse their sign-ins", "deactivate");
  command("reactivate <user>", "let a deactivated user sign in again", "reactivate");
  command("sign-out <user>", "end all of a user's sessions", "signOut");
  command("reset-two-factor <user>", "turn a user's two-factor off", "resetSecondFactor");
  command("set-password <user>", "set a password from standard input, and end their sessions", "setPassword");
  command("metadata <user> [json]", "show network-wide metadata, or set keys; null removes one", "metadata");
  command("delete <user>", "delete a user and everything of theirs", "remove").requiredOption(
    "--yes",
    "confirm: this cannot be undone",
  );

  const admission = hubCommands(users, () => import("./users-admission-actions"));
  const site = ["--site <site>", "a site's slug or host (default: the network alone)"] as const;
  const language = ["--language <tag>", "the language of the mail", "en"] as const;
  admission("invite <email>", "invite an address, whatever the sign-up policy is", "invite")
    .option(...site)
    .option("--role <role>", "their role on that site")
    .option(...language);
  admission("invitations", "list the invitations that nobody has taken, a page at a time", "list")
    .option("--site <site>", "only this site's")
    .option("--after <cursor>", "the `next` of the previous page")
    .option("--limit <count>", "invitations on a page, up to 200", "50");
  admission("resend-invitation <email>", "send an invitation again, and start its time anew", "resend")
    .option(...site)
    .option(...language);
  admission("withdraw-invitation <email>", "withdraw an invitation", "withdraw").option(...site);
  admission(
    "sign-in-link <user>",
    "print a link that signs a user in once; they are told by mail",
    "signInLink",
  );

  const ownership = hubCommands(users, () => import("./users-ownership-actions"));
  ownership(
    "set-email <user> <email>",
    "give a user an address, or restore one; it counts as verified",
    "setEmail",
  );
  ownership("unlink <user> <provider> [subject]", "unlink an identity, and end its sessions", "unlink");
  ownership("contested", "list the addresses that a provider has given to someone new", "contested");
  ownership(
    "link-newcomer <user>",
    "settle a contested address: the newcomer owns the account",
    "linkNewcomer",
  );
  ownership(
    "free-address <user>",
    "settle a contested address: take it from the account, which stays",
    "freeAddress",
  );
}
