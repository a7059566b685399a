import { z } from "zod";
import { MAX_TOKEN_LENGTH } from "@/lib/domain/methods/proof";
import { choicesSchema } from "@/lib/flows/sign-in/attempt";

const token = z.string().min(1).max(MAX_TOKEN_LENGTH);
const login = z.string().max(400);

const signUpChoices = choicesSchema.pick({ terms: true, role: true, referralCode: true });
const signInChoices = choicesSchema.pick({ link: true });

export const nonceBody = choicesSchema.extend({
  connect: z.boolean().optional().describe("Link Google to the signed-in account instead of signing in."),
});
export const googleCredentialBody = choicesSchema.extend({
  credential: token.describe("The ID token from Google's button."),
});
export const logoutBody = z.object({ everywhere: z.boolean().optional() });

const googleToken = { googleToken: token.describe("An ID token, not an access token.") };
const appleToken = {
  appleToken: token.describe("The identity token."),
  name: z.string().nullish().describe("Apple tells the app the name once, and never puts it into the token."),
  authorizationCode: token.nullish().describe("Lets Foyer revoke Apple's token when the account is deleted."),
  redirectUri: z
    .url()
    .max(2000)
    .nullish()
    .describe("On Android: the redirect_uri with which the app asked Apple for that code."),
};

export const googleSignUpBody = signUpChoices.extend(googleToken);
export const googleSignInBody = signInChoices.extend(googleToken);
export const appleSignUpBody = signUpChoices.extend(appleToken);
export const appleSignInBody = signInChoices.extend(appleToken);
export const appleNotificationBody = z.object({ payload: token });

export const passwordSignUpBody = signUpChoices.extend({
  email: login,
  password: z.string(),
  username: z.string().nullish(),
  return_to: choicesSchema.shape.return_to,
});
export const passwordSignInBody = signInChoices.extend({
  login: login.describe("Email or username."),
  password: z.string(),
});
export const mailRequestBody = z.object({ email: login, return_to: choicesSchema.shape.return_to });
export const totpBody = z.object({
  challenge: token,
  code: z.string().max(100).describe("From the app, or a recovery code."),
});
export const refreshBody = z.object({ refreshToken: token });
export const siteTokenBody = z.object({ site: z.string().min(1).max(300).describe("A slug or a host.") });
export const handoffBody = z.object({
  code: token,
  verifier: token.describe("What the challenge is the SHA-256 of."),
});
