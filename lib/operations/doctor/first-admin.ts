export const WRITE_A_PASSWORD =
  "Put a password of your choice into password.txt, and delete that file afterwards.";

/** Without mail, an admin who has no password may have no way to prove their address. */
export function firstAdminCommand({ hasMail }: { hasMail: boolean }): string {
  return `foyer users create YOUR_EMAIL --admin${hasMail ? "" : " --password-stdin < password.txt"}`;
}
