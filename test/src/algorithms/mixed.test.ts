import { expect, test } from "vitest";
import { Axes } from "../../../src/algorithms/mixed/axes.js";
import { GaussianProcess, priorKernel, weightsOf } from "../../../src/algorithms/mixed/process.js";
import { checkGenome } from "../../../src/genome/genome.js";
import { optimize } from "../../../src/index.js";
import { Island } from "../../../src/islands/island.js";
import { planRun } from "../../../src/problem/plan.js";
import { Random } from "../../../src/random/random.js";
import { Driver } from "../../../src/run/driver.js";
import { range } from "../genomes.js";
import { repeatable } from "../problems.js";

const share = { type: "real", lower: 0, upper: 1 };
const genome = {
  type: "mixed",
  fields: {
    model: { type: "choice", values: ["tree", "net", "mean"] },
    depth: { type: "integer", lower: 1, upper: 30, when: { model: ["tree"] } },
    rate: { type: "real", lower: 1e-5, upper: 1, log: true, when: { model: ["net"] } },
    units: { type: "integer", lower: 2, upper: 500, log: true, when: { model: ["net"] } },
    dropout: { ...share, step: 0.1, when: { model: ["net"] } },
  },
};
const loss = ({ model, depth, rate, units, dropout }) =>
  model === "net"
    ? 0.2 * Math.log10(rate / 0.02) ** 2 + Math.log10(units / 90) ** 2 + (dropout - 0.2) ** 2
    : 0.3 + (model === "tree" ? Math.abs(depth - 7) / 20 : 1);

async function calls(problem, settings) {
  const seen = [];
  const fitness = (x) => {
    seen.push(x);
    return problem.fitness(x);
  };
  return { seen, ...(await optimize({ ...problem, fitness }, { algorithm: "auto", seed: 1, ...settings })) };
}
const models = { genome, goal: "minimize", fitness: loss };

test("the process learns which fields matter, and predicts between its points", () => {
  const axes = new Axes(checkGenome({ type: "mixed", fields: { a: share, b: share, c: genome.fields.model } }));
  const [random, kernel, prior] = [Random.of(1), priorKernel(axes), priorKernel(axes).logs];
  const draw = () => axes.locate(axes.randomGenome(random));
  const truth = ([a, , c]) => Math.sin(5 * a) + +(c === 1);
  const points = range(40).map(draw);
  const values = Float64Array.from(points, truth);
  for (const _ of range(25)) {
    const model = new GaussianProcess(axes, kernel, points, 40);
    model.teach(kernel, prior, [model.regress(values)]);
  }
  expect(weightsOf(kernel)[1]).toBeLessThan(weightsOf(kernel)[0] / 50);
  const model = new GaussianProcess(axes, kernel, points, 40);
  for (const point of range(10).map(draw)) {
    const bound = model.lookAt(point);
    expect(model.predict(model.regress(values))).toBeCloseTo(truth(point), 1);
    expect(model.doubt()).toBeLessThanOrEqual(bound);
  }
});

// Of 60 random genomes, one comes within 0.005 in about one run of 50.
test.each([null, 4])("with parallel %s, 60 evaluations find the best model and tune it", async (parallel) => {
  const bests = [];
  for (const seed of [1, 2, 3]) bests.push((await calls(models, { seed, parallel, maxEvaluations: 60 })).best);
  expect(bests.map(({ fitness }) => fitness).sort((a, b) => a - b)[1]).toBeLessThan(0.005);
  expect(bests[0].foundBy).toBe("bayesian");
});

test.each([null, 8])("with parallel %s no training is repeated, even nearly", async (parallel) => {
  const { seen } = await calls(models, { parallel, maxEvaluations: 120 });
  const rounded = seen.map((x) => JSON.stringify({ ...x, rate: x.rate?.toPrecision(5) }));
  expect(new Set(rounded).size).toBe(120);
});

test.each([null, 4])("with parallel %s a small space is tried whole, and the run still ends", async (parallel) => {
  const { model, depth } = genome.fields;
  const small = { genome: { type: "mixed", fields: { model, depth } }, fitness: (x) => x.depth ?? 0 };
  const { seen, evaluations } = await calls(small, { parallel, maxEvaluations: 100 });
  expect(new Set(seen.slice(0, 32).map((x) => JSON.stringify(x))).size).toBe(32);
  expect(evaluations).toBe(100);
});

test.each([null, 4])("with parallel %s an island restored in every generation goes on exactly", async (parallel) => {
  const fitness = (x, { random }) => (random() < 0.1 ? null : loss(x));
  const settings = { algorithm: "auto", seed: 1, islands: 6, population: 120, parallel: parallel && 6 * parallel };
  const plan = planRun({ ...models, fitness }, settings);
  let [whole, restored] = [new Island(plan, 0), new Island(plan, 0)];
  for (const _ of range(6)) {
    for (const island of [whole, restored])
      await new Driver(plan, 1).drive(island.evolve([]), { deadline: Infinity }, [island]);
    restored = new Island(plan, 0, structuredClone(restored.save()));
  }
  expect(restored.save()).toEqual(whole.save());
  const names = whole.tally.searches.map(({ name }) => name);
  expect(names).toContain("bayesian");
  expect(names.length).toBeGreaterThan(2);
});

test("a smaller budget gives the first evaluations of a larger one, whatever the scale of the scores", async () => {
  const scaled = { genome, fitness: (x) => -1024 * loss(x) };
  const [short, long] = [await calls(models, { maxEvaluations: 17 }), await calls(scaled, { maxEvaluations: 40 })];
  expect(long.seen.slice(0, 17)).toEqual(short.seen);
});

test("a limit on a second output is followed, and constraints rule out no proposal", async () => {
  const limited = {
    genome,
    fitness: (x) => ({ loss: loss(x), size: x.units ?? x.depth ?? 0 }),
    objectives: { loss: "minimize" },
    subjectTo: { size: { max: 40 } },
    constraints: ({ dropout = 1 }) => 0.25 - dropout,
  };
  const { best, seen } = await calls(limited, { maxEvaluations: 80 });
  expect(seen).toHaveLength(80);
  expect(best.genes.units).toBeOneOf([38, 39, 40]);
  expect(best.fitness).toBeLessThan(0.17);
});

test("suggestions come first, and one with a score is not scored", async () => {
  const suggestions = [
    { genes: { model: "mean" }, fitness: 1.3 },
    { model: "tree", depth: 7 },
  ];
  const { seen } = await calls(models, { suggestions, maxEvaluations: 30 });
  expect(seen[0]).toEqual(suggestions[1]);
  expect(seen).not.toContainEqual({ model: "mean" });
});

test("scores that are flat, huge or infinite do not break the model", async () => {
  const scores = [() => 1, (x) => 1e300 * (loss(x) - 1), (x) => 1e-320 * loss(x), (x) => (x.depth ? -Infinity : 1)];
  for (const fitness of scores) {
    const run = () => calls({ ...models, fitness }, { maxEvaluations: 35 });
    const first = await run();
    expect(new Set(first.seen.map((x) => JSON.stringify(x))).size).toBe(35);
    expect(repeatable(await run())).toEqual(repeatable(first));
  }
});
