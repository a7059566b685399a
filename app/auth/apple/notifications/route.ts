import { handleAppleNotification } from "@/lib/flows/apple/notifications";
import { appleNotificationBody } from "@/lib/flows/api/sign-in-bodies";
import { appRoute } from "@/lib/flows/routes/json-route";

export const POST = appRoute(appleNotificationBody, async ({ body }) => {
  await handleAppleNotification(body.payload);
  return Response.json({});
});
