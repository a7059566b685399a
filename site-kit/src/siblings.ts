/** By their first label: the commonest suffixes under which strangers hold names. foyer.js carries this list. */
const ENDINGS: Record<string, string> = {
  co: "at bw cr id il in jp ke kr ma nz th tz ug uk ve za zw",
  com: "ar au bd br cn co cy do ec eg es gh gr gt hk mt mx my ng np pe ph pk pl pt py sa sg tr tw ua uy ve vn",
  org: "ar au br cn hk il in mx my ng nz pl sg tr tw ua uk za",
  net: "ar au br cn in nz pl tr ua uk za",
  ac: "at id il in jp kr nz th uk za",
  edu: "ar au br cn co hk in mx my ph pk pl sg tr tw vn",
  gov: "au br cn hk il in sg tr uk za",
  go: "id jp kr th",
  or: "at id jp kr th",
  ne: "jp",
  me: "uk",
  ltd: "uk",
  eu: "org",
  uk: "com",
  appspot: "com",
  azurewebsites: "net",
  cloudfront: "net",
  deno: "dev",
  duckdns: "org",
  firebaseapp: "com",
  fly: "dev",
  github: "io",
  gitlab: "io",
  herokuapp: "com",
  netlify: "app",
  "ngrok-free": "app",
  onrender: "com",
  pages: "dev",
  ts: "net",
  vercel: "app",
  web: "app",
  workers: "dev",
};

export const PUBLIC_SUFFIXES = Object.entries(ENDINGS).flatMap(([label, endings]) =>
  endings.split(" ").map((ending) => `${label}.${ending}`),
);

function registeredDomain(hostname: string): string {
  const lastLabels = (count: number): string => hostname.split(".").slice(-count).join(".");
  return lastLabels(PUBLIC_SUFFIXES.includes(lastLabels(2)) ? 3 : 2);
}

/** Never false for a sibling. Only the hub knows the parent domain, so a server lets it confirm a `true`. */
export function mayBeSibling(hostname: string, hub: URL): boolean {
  return registeredDomain(hostname) === registeredDomain(hub.hostname);
}
