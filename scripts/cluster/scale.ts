// npm run scale [-- NODES [ISLANDS]]: what ten times the islands cost the broker and the supervisor.
import { setTimeout as sleep } from "node:timers/promises";
import { optimize } from "atoll-ga";
import { loadProblem, run } from "atoll-ga/cluster";
import type { NatsConnection } from "nats";
import { fromRoot, printTable, verdict } from "../bench/measure.js";
import { MEGABYTE, type ProbedCluster, type ProbedNode, type Reading, withProbedCluster } from "./probed-cluster.js";
import { sameResult } from "./same-result.js";

const PROBLEM = fromRoot("scripts/bench/rastrigin.ts");
const PARAMS = { genes: 10 };
const SETTINGS = { seed: 1, generations: 100 };
const MOST_GROWTH = 12;
const SAMPLE_MS = 250;
const KINDS = ["ring", "supervisor", "worker", "workers", "events", "heartbeats", "store"];
const BOUNDED = ["messages", "supervisor's time, ms", "supervisor's memory, MB"];

const [nodeCount = 32, mostIslands = 1000] = process.argv.slice(2).map(Number);

function kindOf(subject: string): string {
  const [root, name, kind] = subject.split(".");
  if (root !== "atoll") return "store";
  return name.startsWith("_") ? "heartbeats" : kind;
}

/** Counts all that is published at the broker, until the function that it gives is called. */
async function countTraffic(connection: NatsConnection): Promise<() => Promise<Record<string, number>>> {
  const counts = new Map(KINDS.map((kind) => [kind, { messages: 0, bytes: 0 }]));
  const subscription = connection.subscribe(">", {
    callback: (_, { subject, data }) => {
      const { messages = 0, bytes = 0 } = counts.get(kindOf(subject)) ?? {};
      counts.set(kindOf(subject), { messages: messages + 1, bytes: bytes + data.length });
    },
  });
  await connection.flush();
  return async () => {
    await subscription.drain();
    const total = (field: "messages" | "bytes"): number => [...counts.values()].reduce((sum, c) => sum + c[field], 0);
    return {
      messages: total("messages"),
      ...Object.fromEntries([...counts].map(([kind, { messages }]) => [`  ${kind}`, messages])),
      "traffic, MB": total("bytes") / MEGABYTE,
      ...Object.fromEntries([...counts].map(([kind, { bytes }]) => [`  ${kind}, MB`, bytes / MEGABYTE])),
    };
  };
}

/** What the run adds to its supervisor's thread and that node's main thread. If it changes hands, all that had it count. */
async function watchSupervisor(nodes: ProbedNode[], name: string): Promise<() => Promise<Record<string, number>>> {
  const before = await Promise.all(nodes.map((node) => node.read()));
  const latest = new Map<number, Reading>();
  let peakBytes = 0;
  let running = true;
  const sample = async (): Promise<void> => {
    for (const [i, node] of nodes.entries()) {
      if (!node.supervised.has(name)) continue;
      const reading = await node.read();
      latest.set(i, reading);
      peakBytes = Math.max(peakBytes, reading.liveBytes - before[i].liveBytes);
    }
  };
  const sampling = (async () => {
    while (running) await sleep(SAMPLE_MS).then(sample);
  })();
  return async () => {
    running = false;
    await sampling;
    return {
      supervisors: latest.size,
      "supervisor's time, ms": [...latest].reduce((sum, [i, { mainMs }]) => sum + mainMs - before[i].mainMs, 0),
      "supervisor's memory, MB": peakBytes / MEGABYTE,
    };
  };
}

async function measure({ server, nodes, connection }: ProbedCluster, islands: number): Promise<Record<string, number>> {
  const name = `scale-${islands}`;
  const expected = await optimize(await loadProblem(PROBLEM, { params: PARAMS }), { ...SETTINGS, islands });
  const supervisor = await watchSupervisor(nodes, name);
  const traffic = await countTraffic(connection);
  const began = performance.now();
  const placement = { server, name, mode: "islands", minNodes: nodes.length } as const;
  const result = await run(PROBLEM, { ...SETTINGS, islands, params: PARAMS, ...placement });
  const seconds = (performance.now() - began) / 1000;
  const figures = { seconds, workers: result.cost.workers.length, ...(await traffic()), ...(await supervisor()) };
  console.log(`${islands} islands give the result of optimize(): ${verdict(sameResult(result, expected))}`);
  return figures;
}

await withProbedCluster(nodeCount, async (cluster) => {
  const sizes = [Math.ceil(mostIslands / 10), mostIslands];
  const few = await measure(cluster, sizes[0]);
  const many = await measure(cluster, sizes[1]);
  const rows = Object.keys(few).map((figure) => {
    const growth = many[figure] / few[figure];
    return [figure, few[figure], many[figure], growth, BOUNDED.includes(figure) ? verdict(growth <= MOST_GROWTH) : ""];
  });
  printTable(`${nodeCount} node processes, ${SETTINGS.generations} generations`, [
    ["", ...sizes.map((islands) => `${islands} islands`), "growth", `at most ${MOST_GROWTH}`],
    ...rows,
  ]);
});
