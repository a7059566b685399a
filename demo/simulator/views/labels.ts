import type { Provider } from "../options";

export const providerNames: Record<Provider, string> = { google: "Google", apple: "Apple" };

export function simulatorNotice(provider?: Provider): string {
  const real = provider ? providerNames[provider] : "Google or Apple";
  return `This is a simulator, not ${real}. Its accounts are test personas.`;
}
