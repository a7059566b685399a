import { loadConfig } from "@/lib/platform/config/config";
import type { Environment } from "@/lib/platform/config/environment";

export const MINIMAL_SETTINGS = {
  FOYER_ORIGIN: "https://id.example.com",
  FOYER_COOKIE_DOMAIN: "example.com",
  FOYER_SECRET: "a-secret-of-more-than-32-characters",
};

/** Settings for a test that needs no hub. */
export const configure = (changes: Environment = {}) => loadConfig({ ...MINIMAL_SETTINGS, ...changes });
