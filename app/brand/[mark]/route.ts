import { answerMark } from "@/lib/hub/brand";
import { route } from "@/lib/routes/route";

export const GET = route(({ params }) => answerMark(String(params.mark)));
