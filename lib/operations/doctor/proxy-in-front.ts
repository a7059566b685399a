import { config } from "@/lib/platform/config/config";
import { isLocalhost } from "@/lib/platform/config/domains";
import { pool } from "@/lib/platform/db/client";
import { isTrusted, parseAddress } from "@/lib/platform/http/forwarding";
import { findingsOf, type Finding } from "@/lib/platform/config/finding";

const { warning, error } = findingsOf("proxy");

const NAME_IT =
  "If a CDN or load balancer stands in front, name its addresses to your proxy: set_real_ip_from for nginx, or trusted_proxies for Caddy and then also FOYER_TRUSTED_PROXIES. docs/deployment.md has the lines.";
const INNER_RANGES = new Set(["private", "uniqueLocal", "carrierGradeNat", "linkLocal"]);

const RECENT_SESSIONS = 100;
// Fewer could well be one household.
const PEOPLE_AT_ONE_ADDRESS = 10;

/** Whether the address that the hub took for the doctor's is a CDN's or a load balancer's. `hops` is X-Forwarded-For. */
export function judgeFrontProxy(hops: string[], cdnVisitor?: string, ownAddress?: string): Finding[] {
  const chain = hops.flatMap((hop) => parseAddress(hop) ?? []);
  const [first] = chain;
  const believed = chain.findLast((hop) => !isTrusted(hop)) ?? first;
  if (!first || !believed) return [];
  const taken = believed.toString();
  const own = parseAddress(ownAddress)?.toString();
  if (taken === own) return [];

  const shared = "so all visitors share that address and its rate limits.";
  if (taken !== first.toString()) {
    return [
      error(
        `A further proxy at ${taken} is taken for the visitor, ${shared}`,
        `Add ${taken}, or the range that it belongs to, to FOYER_TRUSTED_PROXIES.`,
      ),
    ];
  }
  const stated = parseAddress(cdnVisitor)?.toString();
  if (stated && stated !== taken)
    return [error(`A CDN or load balancer at ${taken} is taken for the visitor, ${shared}`, NAME_IT)];
  if (!isTrusted(believed) && !INNER_RANGES.has(believed.range())) return [];
  // Only a warning: a router or Docker may do this to requests from inside alone.
  return [
    warning(
      `This request arrived from ${taken} in place of its own address. If visitors' do too, they all share one rate limit.`,
      NAME_IT,
    ),
  ];
}

/** Notices from real sign-ins what the doctor's own request cannot show, such as when it takes another way. */
export async function checkVisitorAddresses(): Promise<Finding[]> {
  if (isLocalhost(config().FOYER_ORIGIN.hostname)) return [];
  // The ids are in the order of time, and have an index.
  const { rows } = await pool().query<{ address: string; people: number }>(
    `SELECT address, count(DISTINCT "userId")::int AS people
     FROM (SELECT address, "userId" FROM "Session" ORDER BY id DESC LIMIT $1) recent
     GROUP BY address`,
    [RECENT_SESSIONS],
  );
  const [only] = rows;
  if (!only || rows.length > 1 || only.people < PEOPLE_AT_ONE_ADDRESS) return [];
  return [
    warning(
      `The last ${only.people} people all signed in from ${only.address}, so they share one rate limit.`,
      `${NAME_IT} If it is your office's address, nothing is wrong.`,
    ),
  ];
}
