import type { Environment } from "@/lib/platform/config/environment";
import type { Finding } from "@/lib/platform/config/finding";

/** One setting, as a flag and as a question. */
export interface AskedSetting {
  setting: string;
  flag: string;
  help: string;
  question: string;
  isSecret?: boolean;
  isPath?: boolean;
}

/** What `foyer init` knows of a provider, before there are any settings. Every command loads it, so it imports little. */
export interface SetUp {
  id: string;
  name: string;
  /** The others are asked for only once the first has an answer. */
  asks: [AskedSetting, ...AskedSetting[]];
  /** Stands above its lines in .env. */
  comment: string;
  acceptsLocalhost: boolean;
  findSlips?(settings: Environment): Finding[];
  /** What to enter in its console: `values` for a program, the rest for a person. */
  toRegister(hub: URL): { values: object | null; advice: string; rows: string[][] };
}
