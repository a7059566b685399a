import { z } from "zod";
import { answerAvatar } from "@/lib/flows/account/profile";
import { parseInput } from "@/lib/platform/http/input";
import { route } from "@/lib/flows/routes/route";

export const GET = route(({ params }) => answerAvatar(parseInput(z.uuid(), params.userId)));
