// Runs on the hashing threads, bundled as dist/hash-worker.js. Everything here may block.
import { hashSync } from "@node-rs/argon2";
import { schemeOf } from "./schemes";

export interface HashTask {
  password: string;
  parameters: { memoryCost: number; timeCost: number; parallelism: number };
}

export interface MatchTask {
  stored: string;
  password: string;
}

export function hash({ password, parameters }: HashTask): string {
  return hashSync(password, parameters);
}

export async function matches({ stored, password }: MatchTask): Promise<boolean> {
  return (await schemeOf(stored)?.matches(password)) ?? false;
}
