import { chromium, type Browser } from "@playwright/test";
import { figure, type Bench, type Result } from "@/bench/result";
import { HUB_HOST, HUB_ORIGIN } from "@/bench/rig";
import { findChromium } from "@/scripts/programs";

interface Visit {
  scriptKilobytes: number;
  layoutShift: number;
}

/** Counts the page's own script files, as they were sent. */
async function visit(browser: Browser, url: string, readySelector: string): Promise<Visit> {
  const page = await browser.newPage();
  await page.goto(url, { waitUntil: "networkidle" });
  await page.waitForSelector(readySelector, { state: "attached" });
  const [bytes, layoutShift] = await page.evaluate<[number, number]>(`(() => {
    const shifts = new PerformanceObserver(() => {});
    shifts.observe({ type: "layout-shift", buffered: true });
    const scripts = performance.getEntriesByType("resource").filter(({ name }) => name.startsWith(origin) && /\\.js(\\?|$)/.test(name));
    return [scripts.reduce((sum, file) => sum + file.encodedBodySize, 0), shifts.takeRecords().reduce((sum, shift) => sum + shift.value, 0)];
  })()`);
  await page.close();
  return { scriptKilobytes: bytes / 1000, layoutShift };
}

export async function benchLoginPage(bench: Bench): Promise<Result[]> {
  const [hub, rival] = [await bench.hub(), await bench.rival()];
  const rules = `MAP ${HUB_HOST} 127.0.0.1:${hub.port}, MAP *.localhost 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1`;
  const browser = await chromium.launch({
    executablePath: findChromium(),
    args: [`--host-resolver-rules=${rules}`, "--no-proxy-server"],
  });
  try {
    const login = await visit(browser, `${HUB_ORIGIN}/login`, ".google-slot[data-phase=ready]");
    const empty = await visit(browser, `http://127.0.0.1:${rival.database.port}/`, "body");
    return [
      {
        work: "/login: compressed JavaScript beyond an empty Next.js page, Google's aside",
        measured: `${figure(login.scriptKilobytes)} kB against ${figure(empty.scriptKilobytes)} kB`,
        value: login.scriptKilobytes - empty.scriptKilobytes,
        unit: "kB",
        atMost: 20,
      },
      {
        work: "/login: layout shift until the button has painted",
        measured: "in Chromium",
        value: login.layoutShift,
        unit: "",
        atMost: 0,
      },
    ];
  } finally {
    await browser.close();
  }
}
