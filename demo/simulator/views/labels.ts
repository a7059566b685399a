import type { Provider } from "../options";

export const providerNames: Record<Provider, string> = {
  google: "Google",
  apple: "Apple",
  microsoft: "Microsoft",
  github: "GitHub",
  oidc: "OpenID",
};

export function simulatorNotice(provider?: Provider): string {
  const real = provider && provider !== "oidc" ? providerNames[provider] : "a real provider";
  return `This is a simulator, not ${real}. Its accounts are test personas.`;
}
