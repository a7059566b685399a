import { FoyerError } from "@/lib/platform/http/errors";
import { deleteUser } from "@/lib/domain/users/delete";
import { typedEmail } from "@/lib/domain/users/email";
import { changeAndAnnounce, type Owner } from "./change";

export async function deleteOwnAccount(owner: Owner, confirmation: string): Promise<void> {
  await changeAndAnnounce(owner, "delete", (tx, user) => {
    if (typedEmail(confirmation) !== user.email)
      throw new FoyerError("CONFIRMATION_MISMATCH", { field: "confirm" });
    return deleteUser(tx, user);
  });
}
