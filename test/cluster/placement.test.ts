import { optimize, type Settings } from "atoll-ga";
import { loadProblem, type RunOptions, run } from "atoll-ga/cluster";
import { connect } from "nats";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { repeatable } from "../src/problems.js";
import { type Cluster, fromRoot, startCluster } from "../support/atoll.js";
import { problemFile } from "../support/scratch.js";

const SHAPES = fromRoot("test/fixtures/shapes.ts");
const PINNED = fromRoot("test/pinned/problem.js");
const CHANGE_POINT = fromRoot("examples/change-point.ts");

let cluster: Cluster;
beforeAll(async () => {
  cluster = await startCluster([2, 1]);
});
afterAll(() => cluster.stop());

// Each genome runs in both modes on the cluster, and each stop rule with two genomes.
describe.each([
  ["binary", ["generations", "stall"]],
  ["integer", ["target", "evaluations"]],
  ["real", ["target", "stall"]],
  ["permutation", ["generations", "evaluations"]],
])("one seed gives one result for a %s genome", (type, stops) => {
  const params = { type };
  const common = { seed: 11, islands: 5, migrationInterval: 4 };

  test.each(stops)("that stops on %s", async (stop) => {
    const problem = await loadProblem(SHAPES, { params });
    const rules: Record<string, Settings> = {
      generations: { generations: 42 },
      stall: { generations: 5000, stall: 5, migrationLag: 1 },
      target: { generations: 5000, target: (await optimize(problem, { ...common, generations: 30 })).best.fitness },
      evaluations: { maxEvaluations: 4321, topology: "bidirectional-ring" },
    };
    const settings = { ...common, ...rules[stop] };
    const expected = repeatable(await optimize(problem, settings));
    expect(expected.stop).toBe(stop);
    const placements: RunOptions[] = [
      { workers: 1 },
      { workers: 3, mode: "islands" },
      {
        server: cluster.server,
        minNodes: 2,
        mode: stop === "stall" || stop === "evaluations" ? "master-slave" : "islands",
      },
    ];
    const results = await Promise.all(
      placements.map((placement) => run(SHAPES, { ...settings, ...placement, params })),
    );
    expect(results.map(({ cost }) => cost.workers.map(({ node }) => node).join())).toEqual([
      "local",
      "local,local,local",
      "a,a,b",
    ]);
    for (const result of results) expect(repeatable(result)).toStrictEqual(expected);
  });
});

test.each([
  [
    { type: "real", objectives: 2 },
    { algorithm: "auto", islands: 2, population: 40, parallel: 4 },
  ],
  [{ type: "real", objectives: 4, constrained: true }, { algorithm: "nsga2" }],
  [{ type: "permutation", objectives: 3 }, { algorithm: "auto" }],
] as const)("one seed gives one front for %j with %j", async (params, own) => {
  const settings = { seed: 5, islands: 3, population: 60, migrationInterval: 3, maxEvaluations: 500, ...own };
  const expected = repeatable(await optimize(await loadProblem(PINNED, { params }), settings));
  expect(expected.front?.length).toBeGreaterThan(5);
  const placements: RunOptions[] = [
    { workers: 1 },
    { workers: 2, mode: "islands" },
    { server: cluster.server, minNodes: 2, mode: "islands" },
    { server: cluster.server, minNodes: 2, mode: "master-slave" },
  ];
  for (const placement of placements)
    expect(repeatable(await run(PINNED, { ...settings, ...placement, params }))).toStrictEqual(expected);
});

test("the change-point example finds the paper's answer, with no server and on two nodes", async () => {
  for (const server of [undefined, cluster.server]) {
    const { best } = await run(CHANGE_POINT, { seed: 1, islands: 4, server });
    expect(best.fitness).toBeCloseTo(-168.86, 2);
    expect(Math.ceil(best.genes[2])).toBe(42);
  }
});

test("migrants between nodes go to the ring subject of the next island", async () => {
  const connection = await connect({ servers: cluster.server });
  onTestFinished(() => connection.close());
  const seen = new Set<string>();
  connection.subscribe("atoll.watched.ring.*", { callback: (_, { subject }) => seen.add(subject) });
  await connection.flush();
  await run(SHAPES, { islands: 3, name: "watched", server: cluster.server });
  await connection.flush();
  expect([...seen].sort()).toEqual([0, 1, 2].map((island) => `atoll.watched.ring.${island}`));
});

test("2 MB of migrants from every island at once are delivered", async () => {
  const file = problemFile(
    `{ genome: { type: "real", length: 50000, lower: 0, upper: 1 }, fitness: (x) => x[0] + x[49999] }`,
  );
  const settings = { seed: 2, islands: 3, population: 30, migrationRate: 0.6, migrationInterval: 1, generations: 2 };
  const result = await run(file, { ...settings, mode: "islands", server: cluster.server });
  expect(result.trace.at(-1)?.migrants).toBe(6);
  expect(JSON.stringify(repeatable(result))).toBe(
    JSON.stringify(repeatable(await optimize(await loadProblem(file), settings))),
  );
});

test("quick islands are gathered on one worker in mid-run, and the result stays the same", async () => {
  const settings = { seed: 3, islands: 4, population: 40, migrationInterval: 1, generations: 20_000 };
  const file = problemFile(`{ genome: { type: "real", length: 2, lower: 0, upper: 1 }, fitness: (x) => x[0] * x[1] }`);
  const workers = new Set<number>();
  const result = await run(file, {
    ...settings,
    server: cluster.server,
    onProgress: (now) => workers.add(now.workers),
  });
  expect([...workers]).toEqual([3, 1]);
  expect(repeatable(result)).toStrictEqual(repeatable(await optimize(await loadProblem(file), settings)));
});

test("an async fitness gives the same result at any concurrency", async () => {
  const file = problemFile(`{
    genome: { type: "real", length: 2, lower: 0, upper: 1 },
    fitness: (x) => new Promise((resolve) => setTimeout(resolve, Math.random() * 3, x[0] - x[1])),
  }`);
  const settings = { seed: 4, islands: 3, population: 30, generations: 6, migrationInterval: 2 };
  const expected = repeatable(await optimize(await loadProblem(file), settings));
  for (const concurrency of [1, 16]) {
    expect(repeatable(await run(file, { ...settings, workers: 2, concurrency }))).toStrictEqual(expected);
  }
});
