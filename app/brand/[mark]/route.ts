import { answerMark } from "@/lib/operations/hub/brand";
import { route } from "@/lib/flows/routes/route";

export const GET = route(({ params }) => answerMark(String(params.mark)));
