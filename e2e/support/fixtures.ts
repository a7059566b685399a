import {
  test as base,
  expect,
  type BrowserContext,
  type BrowserContextOptions,
  type Page,
} from "@playwright/test";
import { uniqueEmail } from "@/test/simulated";
import { Demo, startDemo } from "./demo";
import { Guard } from "./guard";
import type { Program, Settings } from "./program";

interface TestFixtures {
  guard: Guard;
  /** An address that no other test uses. */
  email: string;
  /** A page in a further browser, with no cookies and under the same guard. */
  otherBrowser: (options?: BrowserContextOptions) => Promise<Page>;
  /** Stops a program when the test ends, however it ends. */
  stopLater: (program: Program) => Program;
}

interface WorkerFixtures {
  /** `test.use({ settings })` at the top of a file gives it a demo of its own, which takes a few seconds. */
  settings: Settings | undefined;
  demo: Demo;
}

export const test = base.extend<TestFixtures, WorkerFixtures>({
  settings: [undefined, { scope: "worker", option: true }],

  demo: [
    async ({ settings }, use) => {
      if (!settings) return use(new Demo(Number(process.env.E2E_PORT), process.env.E2E_DATABASE_URL!));
      const { demo, program } = await startDemo(settings);
      await use(demo);
      await program.stop();
    },
    { scope: "worker" },
  ],

  baseURL: ({ demo }, use) => use(demo.hub),

  email: ({}, use) => use(uniqueEmail()),

  guard: async ({}, use) => {
    const guard = new Guard();
    await use(guard);
    expect(guard.problems).toEqual([]);
  },

  stopLater: async ({}, use) => {
    const programs: Program[] = [];
    await use((program) => (programs.push(program), program));
    await Promise.all(programs.map((program) => program.stop()));
  },

  context: async ({ context, guard }, use) => use(await guard.watch(context)),

  otherBrowser: async ({ browser, guard }, use) => {
    const contexts: BrowserContext[] = [];
    await use(async (options) => {
      const context = await guard.watch(await browser.newContext(options));
      contexts.push(context);
      return context.newPage();
    });
    for (const context of contexts) await context.close();
  },
});

export { expect, uniqueEmail };
