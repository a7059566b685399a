import { exportAccount } from "@/lib/flows/account/export";
import { route } from "@/lib/flows/routes/route";
import { requireRecentSession } from "@/lib/domain/sessions/check";

export const GET = route(async ({ browser }) => {
  const { user } = await requireRecentSession(browser);
  return new Response(JSON.stringify(await exportAccount(user.id), null, 2), {
    headers: {
      "content-type": "application/json",
      "content-disposition": 'attachment; filename="my-account.json"',
    },
  });
});
