import { httpRequest, type Probe } from "@/bench/connection";
import { alternate, cycle, throughput, withConnections } from "@/bench/load";
import { googleProbes, sendEachOnce } from "@/bench/probes";
import { figure, type Bench, type Result } from "@/bench/result";
import { HUB_HOST, HUB_ORIGIN, type Hub, type Rig } from "@/bench/rig";
import { emailOf } from "@/bench/seed";

const RETURNING_PEOPLE = 1000;

/** A new browser for each person. It gets its nonce while the page loads, before the click that is timed. */
function buttonProbes(rig: Rig, hub: Hub, people: number[]): Promise<Probe[]> {
  const nonceRequest = httpRequest("/api/auth/nonce", {
    host: HUB_HOST,
    headers: { origin: HUB_ORIGIN },
    json: {},
  });
  return withConnections(hub.port, 1, async ([connection]) => {
    const probes: Probe[] = [];
    for (const person of people) {
      const answer = (await connection?.ask({ request: nonceRequest, expected: "nonce" })) ?? "";
      const credential = await rig.googleToken(person, /"nonce":"([^"]+)"/.exec(answer)?.[1]);
      const headers = { origin: HUB_ORIGIN, cookie: /set-cookie: ([^;]+)/i.exec(answer)?.[1] ?? "" };
      probes.push({
        request: httpRequest("/api/auth/google", { host: HUB_HOST, headers, json: { credential } }),
        expected: emailOf(person),
      });
    }
    return probes;
  });
}

export async function benchSignIn(bench: Bench): Promise<Result[]> {
  const { rig, sizes } = bench;
  const [hub, rival] = [await bench.hub(), await bench.rival()];
  const people = bench.people.slice(0, RETURNING_PEOPLE);
  const ours = await googleProbes(rig, people);
  const theirs = ours.map(({ token, expected }) => ({
    request: httpRequest("/api/auth/sign-in/social", {
      host: "localhost",
      json: { provider: "google", idToken: { token } },
    }),
    expected,
  }));
  const [nextOurs, nextTheirs] = [cycle(ours), cycle(theirs)];

  const rates = await alternate(sizes.rounds, {
    app: () => throughput(hub.port, nextOurs, sizes.roundSeconds),
    rival: () => throughput(rival.database.port, nextTheirs, sizes.roundSeconds),
    button: async () => sendEachOnce(hub.port, await buttonProbes(rig, hub, people)),
  });
  return (["app", "button"] as const).map((way) => ({
    work: `Google sign-in of a returning user, ${way === "app" ? "from an app" : "by the button"}, against Better Auth`,
    measured: `${figure(rates[way])}/s against ${figure(rates.rival)}/s`,
    value: rates[way] / rates.rival,
    unit: "×",
    atLeast: 1.5,
  }));
}
