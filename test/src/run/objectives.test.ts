import { describe, expect, test } from "vitest";
import { createSearch, type HistoryRow, hypervolume, optimize, type Problem } from "../../../src/index.js";
import { Island } from "../../../src/islands/island.js";
import { checkStates } from "../../../src/islands/state.js";
import { outlineOf, planRun } from "../../../src/problem/plan.js";
import { Driver } from "../../../src/run/driver.js";
import { range } from "../genomes.js";
import { repeatable } from "../problems.js";

const GENOMES = {
  real: { type: "real", length: 4, lower: -2, upper: 4 },
  integer: { type: "integer", length: 4, lower: -9, upper: 9 },
  binary: { type: "binary", length: 14 },
  permutation: { type: "permutation", length: 7 },
  mixed: {
    type: "mixed",
    fields: {
      kind: { type: "choice", values: [0, 2, 1] },
      rate: { type: "real", lower: 0.01, upper: 4, log: true },
      depth: { type: "integer", lower: -3, upper: 3, when: { kind: [1, 2] } },
    },
  },
} as const;

const distance = (x, at: (i: number) => number) =>
  Object.values<number>(x).reduce((sum, v, i) => sum + (v - at(i)) ** 2, 0);
function simulate(x) {
  const [cost, loss, mass, wear] = [(i) => i / 4, (i) => 2 - i / 3, (i) => i % 2, () => -1].map((at) =>
    distance(x, at),
  );
  return { cost, gain: -loss, mass, wear, note: "fine" };
}
const TWO = { cost: "minimize", gain: "maximize" } as const;
const FOUR = { ...TWO, mass: "minimize", wear: "minimize" } as const;
const problem: Problem = { genome: GENOMES.real, fitness: simulate, objectives: TWO };
const costsOf = (objectives, outputs) =>
  Object.entries(objectives).map(([name, goal]) => (goal === "minimize" ? 1 : -1) * outputs[name]);
const keyOf = (outputs) => costsOf(TWO, outputs).join();

function bruteForceFront(objectives, rows: HistoryRow[]): Set<string> {
  const points = rows.filter(({ feasible }) => feasible).map(({ outputs }) => costsOf(objectives, outputs));
  const beaten = (b) => points.some((a) => a.every((cost, i) => cost <= b[i]) && a.some((cost, i) => cost < b[i]));
  return new Set(points.filter((point) => !beaten(point)).map(String));
}

async function withRows(problem: Problem, settings) {
  const rows: HistoryRow[] = [];
  return { rows, result: await optimize(problem, { seed: 1, ...settings, onEvaluation: (row) => rows.push(row) }) };
}

describe.each(["nsga2", "ga", "auto"] as const)("%s", (algorithm) => {
  const small = { seed: 1, algorithm, population: 24, islands: 2, migrationInterval: 3, maxEvaluations: 250 };

  test.each(Object.keys(GENOMES))("gives the non-dominated of all feasible %s genomes that it scored", async (type) => {
    for (const [objectives, parallel] of [
      [TWO, null],
      [FOUR, 5],
    ] as const) {
      const { rows, result } = await withRows(
        {
          genome: GENOMES[type],
          objectives,
          fitness: (x, { random }) => (random() < 0.05 ? null : simulate(x)),
          constraints: (x) => +(Object.values(x)[0] === 2),
          subjectTo: { mass: { min: 2 } },
          describe: (x) => x,
        },
        { ...small, parallel },
      );
      const { front = [], best } = result;
      expect(rows).toHaveLength(250);
      expect(front.map(({ outputs }) => String(costsOf(objectives, outputs))).sort()).toEqual(
        [...bruteForceFront(objectives, rows)].sort(),
      );
      expect(front).toEqual(front.map(({ genes }) => ({ genes, outputs: simulate(genes) })));
      expect(front).toContainEqual({ genes: best.decoded, outputs: best.outputs });
      expect(best).toMatchObject({ fitness: best.outputs?.cost, genes: best.decoded, feasible: true });
    }
  });

  test.each([TWO, FOUR])(
    "asks for the same genomes whatever the objectives' scales and signs (%#)",
    async (objectives) => {
      const turned = (x) => {
        const outputs = simulate(x);
        return { ...outputs, cost: -(2 ** 40) * outputs.cost, gain: outputs.gain / 2 ** 30 };
      };
      const settings = { ...small, islands: 1, maxEvaluations: 800, stall: 8 };
      const a = await withRows({ ...problem, objectives }, settings);
      const b = await withRows(
        { ...problem, objectives: { ...objectives, cost: "maximize" }, fitness: turned },
        settings,
      );
      expect(JSON.stringify(b.rows.map(({ genes }) => genes))).toBe(JSON.stringify(a.rows.map(({ genes }) => genes)));
      expect(b.result.best.genes).toEqual(a.result.best.genes);
    },
  );

  test("gives one result through tellOne in any order", async () => {
    const settings = { ...small, parallel: 6 };
    const search = createSearch(problem, settings);
    const out = [];
    for (let turn = 0; !search.done; turn++) {
      for (let task = search.askOne(); task; task = search.askOne()) out.push(task);
      const [{ id, genes }] = out.splice((turn * 7) % out.length, 1);
      search.tellOne(id, simulate(genes));
    }
    expect(repeatable(search.result())).toEqual(repeatable(await optimize(problem, settings)));
  });

  test.each([null, 4])(
    "goes on exactly from a state that was saved after any generation (parallel: %s)",
    async (parallel) => {
      const plan = planRun(
        { ...problem, genome: { ...GENOMES.real, length: 2 } },
        { seed: 1, algorithm, parallel, population: 40, stall: 99 },
      );
      const evolve = (island: Island) =>
        new Driver(plan, 1).drive(island.evolve([]), { deadline: Number.POSITIVE_INFINITY }, [island]);
      const whole = new Island(plan, 0);
      let restored = new Island(plan, 0);
      for (const _ of range(14)) {
        await evolve(whole);
        await evolve(restored);
        const state = structuredClone(restored.save());
        expect(checkStates(outlineOf(plan), [{ island: 0, states: [state] }])).toBeUndefined();
        restored = new Island(plan, 0, state);
      }
      expect(restored.solution()).toEqual(whole.solution());
    },
  );

  test("starts from the front of a warm start, and pays for none of its rows", async () => {
    const first = await withRows(problem, small);
    const warmStart = first.rows;
    const { rows, result } = await withRows(problem, { ...small, warmStart, maxEvaluations: 20 });
    expect(new Set(result.front?.map(({ outputs }) => keyOf(outputs)))).toEqual(
      bruteForceFront(TWO, [...warmStart, ...rows]),
    );
    const known = new Set(warmStart.map(({ genes }) => String(genes)));
    expect(rows.filter(({ genes }) => known.has(String(genes))).length).toBe(20 - result.cost.calls);
    expect(result.cost.calls).toBeGreaterThan(15);
  });

  test("has an empty front where nothing is feasible, and closes in on the limit", async () => {
    const { front, best } = await optimize(
      { ...problem, subjectTo: { mass: { max: -1 } } },
      { ...small, maxEvaluations: 600 },
    );
    expect(front).toEqual([]);
    expect(best).toMatchObject({ feasible: false, breaks: [{ name: "mass" }] });
    expect(best.violation).toBeLessThan(2);
  });

  test.each([null, 3])("pays only for feasible genomes with countInfeasible off (parallel: %s)", async (parallel) => {
    const settings = { ...small, parallel, countInfeasible: false, maxEvaluations: 60 };
    const { rows } = await withRows({ ...problem, constraints: ([x]) => x }, settings);
    expect(rows.filter(({ feasible }) => feasible)).toHaveLength(60);
  });

  test("spends its budget in a space of two genomes", async () => {
    const result = await optimize({ ...problem, genome: { type: "binary", length: 1 } }, small);
    expect([result.evaluations, result.front?.map(({ genes }) => genes)]).toEqual([250, [[0], [1]]]);
  });
});

/** The front of two spheres is the line between their centres, and it dominates five sixths of its box. */
const SPHERES: Problem = {
  genome: { type: "real", length: 5, lower: -5, upper: 5 },
  fitness: (x) => ({ a: distance(x, () => 1) / 20, b: distance(x, () => -1) / 20 }),
  objectives: { a: "minimize", b: "minimize" },
};
const shareOfSpheres = async (settings) =>
  hypervolume(await optimize(SPHERES, { seed: 1, ...settings }), { a: 1, b: 1 }) / (5 / 6);

test("nsga2 comes close to a known front, and auto does so in a tenth of the evaluations", async () => {
  expect(await shareOfSpheres({ algorithm: "nsga2", maxEvaluations: 4000 })).toBeGreaterThan(0.97);
  expect(await shareOfSpheres({ algorithm: "auto", maxEvaluations: 400 })).toBeGreaterThan(0.97);
});

test("the best is the member whose worst shortfall is least, and a long run's front is thinned", async () => {
  const line: Problem = {
    genome: { type: "real", length: 1, lower: 0, upper: 1 },
    fitness: ([x]) => ({ cost: x, gain: 1e6 * x }),
    objectives: TWO,
  };
  const { best, front = [] } = await optimize(line, { seed: 1, algorithm: "nsga2", maxEvaluations: 5000 });
  expect(best.genes[0]).toBeCloseTo(0.5, 2);
  expect(front.length).toBeGreaterThan(950);
  expect(front.length).toBeLessThanOrEqual(1000);
});

test("stall watches the whole front, and not the first objective", async () => {
  const pinned = { ...SPHERES, settings: { suggestions: [[1, 1, 1, 1, 1]] } };
  const result = await optimize(pinned, {
    seed: 1,
    algorithm: "nsga2",
    population: 20,
    generations: 999,
    stall: 5,
    tolerance: 1e-3,
  });
  expect(result.trace[0].best).toBe(0);
  expect(result.stop).toBe("stall");
  expect(result.generations).toBeGreaterThan(15);
});

test("migrants come from all along the front", async () => {
  const plan = planRun(SPHERES, { seed: 1, algorithm: "auto", islands: 2, population: 200 });
  const island = new Island(plan, 0);
  for (const _ of range(4)) await new Driver(plan, 1).drive(island.evolve([]), { deadline: Number.POSITIVE_INFINITY });
  const as = island.emigrants().records?.map(({ a }) => a as number) ?? [];
  expect(as.length).toBeGreaterThanOrEqual(9);
  expect(Math.max(...as) - Math.min(...as)).toBeGreaterThan(0.7);
});

test.each([
  [{ algorithm: "cmaes" }, '"auto", "nsga2" or "ga" with several objectives'],
  [{ target: 1 }, "settings.target is 1, but has no meaning with several objectives: no single score"],
  [{ localSearch: true }, "a local search needs one score"],
  [{ noisy: true }, "lucky scores"],
  [{ selection: "tournament" }, "dominance and crowding"],
  [{ elitism: 2 }, "always survive"],
  [{ algorithm: "nsga2", mutationRate: 0.5 }, 'belongs to the algorithm "ga"'],
  [{ population: 20_000 }, "at most 10,000 an island"],
])("%j is refused with the reason", async (settings, reason) => {
  await expect(optimize(problem, settings as never)).rejects.toThrow(reason);
});

test("nsga2 with one objective, and a gradient with several, are refused", async () => {
  await expect(optimize({ ...problem, objectives: { cost: "minimize" } }, { algorithm: "nsga2" })).rejects.toThrow(
    "two or more objectives",
  );
  await expect(optimize({ ...problem, gradient: (x) => x })).rejects.toThrow("there are several objectives");
});

test("a fitness that returns its objectives as a list is told how to name them", async () => {
  await expect(optimize({ genome: GENOMES.real, fitness: ([a, b]) => [a, b] as never })).rejects.toThrow(
    "For several objectives, return { cost, gain } and set objectives",
  );
});

test("a result's settings and front can be given to another run, and ga takes the user's operators", async () => {
  const first = await optimize(problem, { seed: 1, population: 10, generations: 3 });
  let mutations = 0;
  const mutation = (x) => x.with(0, mutations++ % 2);
  const second = await optimize(problem, {
    ...first.settings,
    mutation,
    mutationRate: 1,
    suggestions: first.front,
  } as never);
  expect(mutations).toBeGreaterThanOrEqual(20);
  const reference = { cost: 99, gain: -99 };
  expect(hypervolume(second, reference)).toBeGreaterThanOrEqual(hypervolume(first, reference));
});
