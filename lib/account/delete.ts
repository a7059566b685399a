import { FoyerError } from "@/lib/http/errors";
import { deleteUser } from "@/lib/users/delete";
import { normalizeEmail } from "@/lib/users/email";
import { changeAccount, type Owner } from "./change";

export async function deleteOwnAccount(owner: Owner, typedEmail: string): Promise<void> {
  await changeAccount(owner, (tx, user) => {
    if (normalizeEmail(typedEmail) !== user.email)
      throw new FoyerError("CONFIRMATION_MISMATCH", { field: "confirm" });
    return deleteUser(tx, user);
  });
}
