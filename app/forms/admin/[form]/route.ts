import { byParam } from "@/lib/flows/routes/route";
import { accessForms } from "./access-forms";
import { invitationForms } from "./invitation-forms";
import { networkForms } from "./network-forms";
import { siteForms } from "./site-forms";

export const POST = byParam("form", { ...networkForms, ...siteForms, ...accessForms, ...invitationForms });
