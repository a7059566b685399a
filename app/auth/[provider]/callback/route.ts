import { byProvider, redirectCallbackRoute } from "@/lib/flows/routes/provider-routes";

export const GET = byProvider((provider) => redirectCallbackRoute(provider, "GET"));
export const POST = byProvider((provider) => redirectCallbackRoute(provider, "POST"));
