import { z } from "zod";
import { jsonAnswer, type SessionCheck } from "@/lib/flows/session-checks/answer";
import { seal, unseal } from "@/lib/platform/crypto/seal";
import { errorBody, FoyerError } from "@/lib/platform/http/errors";

export const ECHO_PATH = "/api/doctor";
export const ECHO_PASS_HEADER = "x-foyer-doctor";
const PASS_SECONDS = 300;
const CDN_VISITOR_HEADERS = [
  "cf-connecting-ip",
  "true-client-ip",
  "fastly-client-ip",
  "fly-client-ip",
  "x-azure-clientip",
  "x-real-ip",
];

export const echoSchema = z.object({
  address: z.string(),
  isProxyTrusted: z.boolean(),
  host: z.string().optional(),
  forwardedFor: z.string().optional(),
  forwardedHost: z.string().optional(),
  /** The visitor's address as a CDN states it. The hub itself never believes that. */
  cdnVisitor: z.string().optional(),
});
export type Echo = z.infer<typeof echoSchema>;

/** Shows that the caller holds FOYER_SECRET, and is good for nothing but the echo. */
export function makeEchoPass(): Promise<string> {
  return seal("doctor", true, PASS_SECONDS);
}

/** Tells the doctor how its request arrived. That names a proxy's inner address, so nobody else is told. */
export const answerEcho: SessionCheck = async (request) => {
  if (!(await unseal("doctor", request.header(ECHO_PASS_HEADER) ?? "", z.literal(true)))) {
    return jsonAnswer(401, errorBody(new FoyerError("UNAUTHENTICATED"), "en"));
  }
  return jsonAnswer(200, {
    address: request.address(),
    isProxyTrusted: request.isFromTrustedProxy(),
    host: request.header("host"),
    forwardedFor: request.header("x-forwarded-for"),
    forwardedHost: request.header("x-forwarded-host"),
    cdnVisitor: CDN_VISITOR_HEADERS.map(request.header).find(Boolean),
  } satisfies Echo);
};
