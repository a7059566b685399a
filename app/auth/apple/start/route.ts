import { startRoute } from "@/lib/routes/provider-routes";

export const GET = startRoute("apple");
