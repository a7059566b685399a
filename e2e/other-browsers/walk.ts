import { uniqueEmail } from "@/test/simulated";
import { eventually, type Driver } from "./driver";

export interface Network {
  hub: string;
  sibling: string;
  mapped: string;
}

const control = (name: string) => `//*[self::a or self::button][normalize-space()="${name}"]`;

/** The main flow, a mapped site and sign-out, as a person goes through them. */
export async function walk(
  driver: Driver,
  { hub, sibling, mapped }: Network,
  hasScripts: boolean,
): Promise<void> {
  const isAt = (url: string) => eventually(url, async () => (await driver.url()) === url);
  const isSignedIn = (email: string) => driver.sees(`//*[text()="${email}"]`);
  const isSignedOut = () => driver.sees(control("Continue with Apple"));

  async function choose(email: string) {
    await driver.type('//input[@name="email"]', email);
    await driver.click(control("Use this account"));
  }
  async function acceptTerms() {
    await driver.click('//input[@name="terms"]');
    await driver.click(control("Create account"));
  }
  async function signOut() {
    await driver.click(control("Sign out"));
    await isSignedOut();
  }

  // Google, from a sibling's page and back to it.
  const first = uniqueEmail();
  const start = `${sibling}/compose?draft=42&q=a%26b#end`;
  await driver.open(start);
  await driver.click(control("Continue with Google"));
  if (hasScripts) {
    await driver.sees('//*[@data-phase="ready"]');
    await driver.inGooglePopup(() => choose(first));
  } else {
    await driver.click(`//*[@class="unscripted"]${control("Continue with Google")}`);
    await choose(first);
  }
  await acceptTerms();
  await isAt(start);
  await isSignedIn(first);

  // A mapped site lets them in with no click, and a sibling's sign-out ends that too.
  await driver.open(`${mapped}/members?tab=1`);
  await isSignedIn(first);
  await isAt(`${mapped}/members?tab=1`);
  await driver.open(`${sibling}/plain`);
  await signOut();
  await driver.open(`${mapped}/bio`);
  await isSignedOut();

  // Apple's cross-site POST, from the mapped site, whose sign-out ends the hub's session.
  const second = uniqueEmail("icloud.com");
  await driver.click(control("Continue with Apple"));
  await choose(second);
  await acceptTerms();
  await isAt(`${mapped}/bio`);
  await isSignedIn(second);
  await signOut();
  await driver.open(`${hub}/account`);
  await driver.sees('//h1[.="Sign in"]');
}
