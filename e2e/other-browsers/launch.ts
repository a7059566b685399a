import { spawn } from "node:child_process";
import { once } from "node:events";

/** Starts a browser in a process group and a home of its own, and gives the function that ends the group. */
export function launch([program, ...args]: string[], home: string): () => Promise<void> {
  const env = { PATH: process.env.PATH, HOME: home } as unknown as NodeJS.ProcessEnv;
  const child = spawn(program!, args, { env, detached: true, stdio: "ignore" });
  const ended = once(child, "exit");
  return async () => {
    if (child.exitCode === null && child.signalCode === null) process.kill(-child.pid!, "SIGTERM");
    await ended;
  };
}
