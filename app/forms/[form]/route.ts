import { byParam } from "@/lib/flows/routes/route";
import { mailForms } from "./mail-forms";
import { signInForms } from "./sign-in-forms";

export const POST = byParam("form", { ...signInForms, ...mailForms });
