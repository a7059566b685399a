import { hubSettings, launchSurroundings } from "./support/deployment";
import { expect, test } from "./support/fixtures";
import { freePorts, inProject, Program } from "./support/program";
import { expectSignedIn, expectSignedOut, link, pressGoogleButton, submit } from "./support/steps";
import { startTlsProxy } from "./support/tls-proxy";

test.use({ ignoreHTTPSErrors: true });

test("signs in and out over HTTPS behind a proxy, with production cookies", async ({
  page,
  context,
  email,
  stopLater,
}) => {
  const port = await freePorts();
  const proxy = await startTlsProxy((host) => (host.startsWith("id.") ? port : port + 1));
  const at = (name: string) => `https://${name}.example.test:${proxy.port}`;
  const sessionCookies = async () =>
    (await context.cookies()).filter(({ name }) => /foyer-(session|hub)$/.test(name));
  try {
    const settings = await hubSettings(port, at("id"), "example.test");
    await Promise.all([
      stopLater(new Program(["dist/server.js"], settings)).printed(/"ready"/),
      stopLater(launchSurroundings(settings)).printed(/^Ready/m),
    ]);

    const start = `${at("studio")}/compose?draft=42#end`;
    await page.goto(start);
    const login = page.waitForResponse(/\/login\?/);
    await link(page, "Continue with Google").click();
    expect((await login).headers()).toMatchObject({
      "referrer-policy": "strict-origin-when-cross-origin",
      "strict-transport-security": expect.stringContaining("max-age="),
    });
    await pressGoogleButton(page, email);
    await expect(page).toHaveURL(start);
    await expectSignedIn(page, email);

    const strict = { path: "/", secure: true, httpOnly: true, sameSite: "Lax" };
    expect((await sessionCookies()).sort((one, other) => one.name.localeCompare(other.name))).toMatchObject([
      { ...strict, name: "__Host-foyer-hub", domain: "id.example.test" },
      { ...strict, name: "__Secure-foyer-session", domain: ".example.test" },
    ]);
    await page.goto(`${at("shop")}/plain`);
    await expectSignedIn(page, email);
    await submit(page, "Sign out");
    await expectSignedOut(page);
    expect(await sessionCookies()).toEqual([]);
  } finally {
    proxy.stop();
  }
});

test("works under plain next start, and sites say so when the hub is down", async ({
  page,
  email,
  stopLater,
}) => {
  const port = await freePorts();
  const settings = await hubSettings(port, `http://id.foyer.localhost:${port}`, "foyer.localhost");
  const command = ["node_modules/next/dist/bin/next", "start", inProject("."), "--hostname", "127.0.0.1"];
  const hub = stopLater(new Program(command, { ...settings, NEXT_TELEMETRY_DISABLED: "1" }));
  await Promise.all([hub.printed(/Ready/), stopLater(launchSurroundings(settings)).printed(/^Ready/m)]);
  expect((await fetch(`http://127.0.0.1:${port}/api/session`)).status).toBe(401);

  const site = `http://shop.foyer.localhost:${port + 1}`;
  await page.goto(`${site}/members`);
  await pressGoogleButton(page, email);
  await expectSignedIn(page, email);
  await submit(page, "Sign out");
  await pressGoogleButton(page, email);
  await expectSignedIn(page, email);

  await page.goto("about:blank");
  await hub.stop();
  for (const path of ["/", "/members", "/plain"]) {
    expect((await page.goto(site + path))!.status()).toBe(path === "/members" ? 503 : 200);
    await expect(page.getByText("Sign-in is unavailable right now")).toBeVisible();
    await expect(link(page, "Continue with Google")).toHaveCount(0);
  }
});
