import { byProvider, startRoute } from "@/lib/flows/routes/provider-routes";

export const GET = byProvider(startRoute);
