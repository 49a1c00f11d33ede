import { describe, expect, test } from "vitest";
import { createSearch, type HistoryRow, optimize } from "../../src/index.js";
import { planSearch } from "../../src/problem/plan.js";
import { WarmStartBuilder } from "../../src/warm-start/builder.js";

const sum = (x) =>
  Object.values<unknown>(x).reduce<number>((total, value, i) => total + Math.abs(Number(value) - i), 0);
const GENOMES = {
  real: { type: "real", lower: -5, upper: 5, length: 3 },
  integer: { type: "integer", lower: 0, upper: 4, length: 3 },
  binary: { type: "binary", length: 7 },
  permutation: { type: "permutation", length: 5 },
  mixed: {
    type: "mixed",
    fields: {
      on: { type: "choice", values: [false, true] },
      depth: { type: "integer", lower: 1, upper: 30, log: true, when: { on: [true] } },
      rate: { type: "real", lower: 0.001, upper: 10, log: true },
    },
  },
};
const LINE = { type: "integer", lower: 0, upper: 9, length: 1 } as const;

async function watched(problem, options) {
  const [rows, calls]: [HistoryRow[], string[]] = [[], []];
  const fitness = (x) => {
    calls.push(JSON.stringify(x));
    return problem.fitness(x);
  };
  const result = await optimize(
    { ...problem, fitness },
    { seed: 1, ...options, onEvaluation: (row) => rows.push(row) },
  );
  return { result, rows, calls };
}

describe.each([
  ...Object.keys(GENOMES).flatMap((type) => ["ga", "auto"].map((algorithm) => ({ type, algorithm }))),
  ...["de", "cmaes"].map((algorithm) => ({ type: "real", algorithm })),
])("$algorithm on $type genes", ({ type, algorithm }) => {
  test.each([{}, { islands: 3 }, { parallel: 4 }])(
    "keeps the best row, and pays for none again, with %o",
    async (more) => {
      const problem = {
        genome: GENOMES[type],
        goal: "minimize",
        fitness: (x) => (sum(x) % 1 > 0.9 || sum(x) === 5 ? null : sum(x)),
      };
      const first = await watched(problem, { algorithm, maxEvaluations: 40, population: 12 });
      const second = await watched(problem, {
        algorithm,
        maxEvaluations: 90,
        population: 24,
        ...more,
        warmStart: first.rows,
      });
      expect(second.calls.filter((call) => first.calls.includes(call))).toEqual([]);
      expect(second.result.cost.calls).toBe(second.calls.length);
      expect(second.rows).toHaveLength(second.result.evaluations);
      expect(second.result.trace[0].best).toBeLessThanOrEqual(first.result.best.fitness);
      const { scored, failed, repeated } = second.result.warmStart;
      expect([scored + failed, scored + failed + repeated]).toEqual([new Set(first.calls).size, first.rows.length]);
    },
  );
});

test("a search with the seed of the run before spends its budget on new genomes", async () => {
  const problem = { genome: GENOMES.real, fitness: sum };
  const { rows } = await watched(problem, { algorithm: "ga", maxEvaluations: 20 });
  expect((await watched(problem, { algorithm: "ga", maxEvaluations: 20, warmStart: rows })).calls).toHaveLength(20);
});

test("a known failure keeps its cause, and a noisy fitness is asked again", async () => {
  const warmStart = Array.from({ length: 10 }, (_, x) => ({
    genes: [x],
    ...(x ? { fitness: x } : { failure: "threw no" }),
  }));
  const problem = { genome: LINE, fitness: ([x]) => x };
  const { rows, calls } = await watched(problem, { algorithm: "ga", generations: 2, warmStart });
  expect(calls).toEqual([]);
  expect(rows.find(({ genes }) => genes[0] === 0)).toMatchObject({ fitness: null, failure: "threw no" });
  expect((await watched(problem, { algorithm: "ga", generations: 2, noisy: true, warmStart })).calls).toContain("[9]");
});

test("new bounds, goals, limits and constraints are applied to the rows afresh", () => {
  const warmStart = Array.from({ length: 12 }, (_, x) => ({
    genes: [x],
    fitness: -x,
    outputs: { gain: x, stress: 10 * x, mesh: "fine" },
  }));
  const problem = {
    genome: LINE,
    objectives: { gain: "maximize" },
    subjectTo: { stress: { max: 70 } },
    constraints: ([x]) => +(x === 7),
  } as const;
  const { best, warmStart: counts } = createSearch(problem, { seed: 1, algorithm: "auto", warmStart }).result();
  expect(best).toMatchObject({ genes: [6], fitness: 6, outputs: { stress: 60, mesh: "fine" }, foundBy: "warm-start" });
  expect(counts).toMatchObject({ scored: 9, ruledOut: 1, outside: 2 });
});

test("rows with no score, or without an output that is needed now, are scored first, each on one island", async () => {
  const warmStart = [
    { genes: [1, 1, 1] },
    { genes: [2, 2, 2], outputs: { mass: 1 } },
    { genes: [3, 3, 3], fitness: null, failure: null },
  ];
  const problem = {
    genome: GENOMES.real,
    objectives: { mass: "minimize" },
    subjectTo: { stress: { max: 1 } },
    fitness: () => ({ mass: 1, stress: 0 }),
  };
  const { calls } = await watched(problem, { algorithm: "ga", islands: 2, population: 20, generations: 1, warmStart });
  expect(calls.flatMap((call, i) => (call.includes(".") ? [] : [`${i} ${call}`]))).toEqual([
    "0 [1,1,1]",
    "1 [3,3,3]",
    "10 [2,2,2]",
  ]);
});

test("past its limit a warm start keeps the best rows, and counts every row once", () => {
  const builder = new WarmStartBuilder(planSearch({ genome: { ...LINE, upper: 99 } }, { seed: 1 }), 4);
  for (let i = 0; i < 100; i++) builder.add("row", { genes: [(i * 37) % 100], fitness: (i * 37) % 100 });
  builder.add("row", { genes: [99], fitness: 0 });
  const { genes, merits, counts } = builder.build();
  expect([[...genes], [...merits]]).toEqual([
    [99, 98, 97, 96],
    [99, 98, 97, 96],
  ]);
  expect(counts).toMatchObject({ scored: 4, surplus: 96, repeated: 1 });
});

test.each([
  ["night", 'only run() from "atoll-ga/cluster" reads a file or a run'],
  [{ genes: [1] }, "must be a list of rows"],
  [[[1]], "warmStart[0] is [1], but must be an object with genes"],
  [[{ genes: [1, 2] }], "warmStart[0].genes is [1, 2], but must be a list of 1 numbers"],
  [[{ genes: [1], fitness: "2" }], 'warmStart[0].fitness is "2"'],
  [[{ genes: [1], score: 2 }], "warmStart[0] has score, but a row's score must be named fitness"],
])("the warm start %j is refused with the cause", (warmStart, message) => {
  expect(() => createSearch({ genome: LINE }, { warmStart })).toThrow(message);
});
