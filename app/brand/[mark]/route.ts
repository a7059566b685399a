import { answerMark } from "@/lib/flows/routes/brand";
import { route } from "@/lib/flows/routes/route";

export const GET = route(({ params }) => answerMark(String(params.mark)));
