import { callbackRoute } from "@/lib/flows/routes/provider-routes";
import { returnFromProvider } from "@/lib/flows/sign-in/provider-redirect";

export const POST = callbackRoute(({ fields, browser }, onAttempt) =>
  returnFromProvider("apple", fields, browser, onAttempt),
);
