import { expect, test } from "./support/fixtures";

test("sends a fresh CSP nonce on every script, and the COOP and referrer policy that Google needs", async ({
  page,
}) => {
  const nonces = new Set();
  for (const path of ["/login", "/login", "/signup"]) {
    const response = (await page.goto(path))!;
    const headers = response.headers();
    const scriptSources = /script-src ([^;]+)/.exec(headers["content-security-policy"]!)![1]!;
    const nonce = /'nonce-(.+?)'/.exec(scriptSources)![1];
    nonces.add(nonce);
    expect(scriptSources).not.toContain("unsafe");
    for (const tag of (await response.text()).match(/<script[^>]*>/g)!)
      expect(tag).toContain(`nonce="${nonce}"`);
    expect(headers).toMatchObject({
      "cross-origin-opener-policy": "same-origin-allow-popups",
      "referrer-policy": "no-referrer-when-downgrade",
      "content-security-policy": expect.stringContaining("frame-ancestors 'none'"),
    });
  }
  expect(nonces.size).toBe(3);
});

test("runs no script that lacks the nonce", async ({ page, guard }) => {
  await page.goto("/");
  await page.evaluate(() =>
    document.body.insertAdjacentHTML("beforeend", `<img src="data:," onerror="document.title = 'ran'">`),
  );
  await expect.poll(() => guard.problems).toEqual([expect.stringMatching(/^CSP: /)]);
  guard.problems.length = 0;
  await expect(page).toHaveTitle("Foyer Demo");
});
