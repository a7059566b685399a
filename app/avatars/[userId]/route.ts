import { z } from "zod";
import { answerAvatar } from "@/lib/account/profile";
import { parseInput } from "@/lib/http/input";
import { route } from "@/lib/routes/route";

export const GET = route(({ params }) => answerAvatar(parseInput(z.uuid(), params.userId)));
