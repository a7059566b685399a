import { handleAppleNotification } from "@/lib/account/apple-notifications";
import { appleNotificationBody } from "@/lib/api/sign-in-bodies";
import { appRoute } from "@/lib/routes/json-route";

export const POST = appRoute(appleNotificationBody, async ({ body }) => {
  await handleAppleNotification(body.payload);
  return Response.json({});
});
