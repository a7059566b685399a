import type { ReactNode } from "react";
import { ButtonForm } from "@/components/form";
import { db } from "@/lib/platform/db/client";
import { canSendMail } from "@/lib/domain/mail/outbox";
import { shownEmail } from "@/lib/domain/methods/proof";
import { providerName } from "@/lib/domain/providers/registry";
import type { Parked } from "@/lib/flows/sign-in/waiting-attempts";
import { doubtAboutMailbox } from "@/lib/domain/users/address-proof";
import { findIdentity } from "@/lib/domain/users/identities";
import type { Page } from "./current-page";

/** Says why an identity has to wait for proof of its account, and offers the mailed link where that is proof. */
export async function LinkGate({ page, parked }: { page: Page; parked: Parked<"link"> }): Promise<ReactNode> {
  const { t, query, returnTo } = page;
  const { proof, userId } = parked;
  const values = { email: shownEmail(proof) ?? "", provider: providerName(proof.method) };
  const doubt = await doubtAboutMailbox(db(), userId);
  if (doubt === "ADDRESS_CONTESTED") return <p>{t("login.contested", values)}</p>;
  return (
    <>
      <p>{t((await findIdentity(db(), proof)) ? "login.proveAgain" : "login.proveAccount", values)}</p>
      {canSendMail() && !doubt && (
        <ButtonForm view={page.form("mail-account-proof")} carry={{ link: query.link, return_to: returnTo }}>
          {t("login.mailProof")}
        </ButtonForm>
      )}
    </>
  );
}
