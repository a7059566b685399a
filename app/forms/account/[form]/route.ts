import { byParam } from "@/lib/flows/routes/route";
import { profileForms } from "./profile-forms";
import { securityForms } from "./security-forms";

export const POST = byParam("form", { ...profileForms, ...securityForms });
