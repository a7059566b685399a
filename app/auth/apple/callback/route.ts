import { callbackRoute } from "@/lib/routes/provider-routes";
import { returnFromProvider } from "@/lib/sign-in/provider-redirect";

export const POST = callbackRoute(({ fields, browser }, onAttempt) =>
  returnFromProvider("apple", fields, browser, onAttempt),
);
