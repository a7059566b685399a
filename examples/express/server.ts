import express, { type Request } from "express";
import { signInUrl, signOutUrl, siteApi } from "foyer-site";
import * as foyer from "foyer-site/node";

const app = express();
app.use(foyer.foyerRoutes());

app.get("/", foyer.silentCheck(), foyer.loadSession(), (request, response) => {
  const page = foyer.fromNode(request);
  response.json({ status: request.foyer?.status, signIn: signInUrl(page), signOut: signOutUrl(page) });
});

app.get("/members", foyer.requireSignIn(), (request, response) => {
  response.json({ email: foyer.signedInUser(request).email });
});

app.get(
  "/bands/:band",
  foyer.requireCapability("manage_members", { team: (request: Request) => request.params.band }),
  async (request, response) => {
    response.json(await siteApi().team(String(request.params.band)));
  },
);

app.listen(8080, "127.0.0.1");
