import { startRoute } from "@/lib/flows/routes/provider-routes";

export const GET = startRoute("google");
