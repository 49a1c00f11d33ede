import { expect, test } from "vitest";
import { geneColumns } from "../../report/history/genes.js";
import { importanceOf } from "../../report/history/importance.js";
import { knownEffects, rankingOn } from "../../scripts/study/known-effects.js";
import { Random } from "../../src/random/random.js";

/** Ranks the genes of a function from points that are spread at random over the unit cube. */
function onRandomPoints(length: number, count: number, score: (x: number[], random: Random) => number) {
  const random = Random.of(7);
  const points = Array.from({ length: count }, (_, id) => {
    const genes = Array.from({ length }, () => random.uniform());
    return { count: id + 1, id, genes, score: score(genes, random) };
  });
  return importanceOf(geneColumns({ type: "real", length, lower: 0, upper: 1 }), points);
}

test("the shares are near those of the variance, a huge penalty does not sway them, and few rows widen the ranges", () => {
  const score = ([, b, , d]: number[], random: Random) => (random.uniform() < 0.01 ? 1e30 : b + 2 * d);
  const [many, few] = [400, 30].map((count) => onRandomPoints(4, count, score));
  if (many.verdict !== "ranked" || few.verdict !== "ranked") throw new Error("the genes were not ranked");
  expect(many.effects.slice(0, 2)).toMatchObject([
    { gene: 3, share: expect.closeTo(0.8, 0.8) },
    { gene: 1, share: expect.closeTo(0.2, 0.8) },
  ]);
  expect(many.effects[2].high).toBeLessThan(0.05);
  expect(few.effects[1].high - few.effects[1].low).toBeGreaterThan(1.5 * (many.effects[1].high - many.effects[1].low));
});

test("a gene that acts only together with another is found, as the third of Ishigami's function does", () => {
  const importance = onRandomPoints(5, 400, (x) => {
    const [a, b, c] = x.map((unit) => Math.PI * (2 * unit - 1));
    return Math.sin(a) + 7 * Math.sin(b) ** 2 + 0.1 * c ** 4 * Math.sin(a);
  });
  const genes = importance.verdict === "ranked" ? importance.effects.map(({ gene }) => gene) : [];
  expect([genes.slice(0, 2).sort(), genes[2]]).toEqual([[0, 1], 2]);
});

test.each([
  ["ellipsoid", "ga", 80],
  ["ellipsoid", "de", 1000],
  ["ellipsoid", "cmaes", 3000],
  ["valley", "cmaes", 1000],
  ["many orders", "ga", 1000],
  ["choices", "ga", 300],
  ["bits", "ga", 300],
])("the genes of %s are ranked rightly from the rows of %s, after %d evaluations", async (name, algorithm, budget) => {
  const { order, ...known } = knownEffects[name];
  const { names } = await rankingOn(known, algorithm, budget, 1);
  expect(names?.slice(0, order.length)).toEqual(order);
});

test("a field that a choice switches on does not take the credit for that choice", async () => {
  const fields = {
    depth: { type: "real", lower: 0, upper: 1, when: { model: ["tree"] } },
    rate: { type: "real", lower: 0, upper: 1 },
    model: { type: "choice", values: ["tree", "line"] },
  } as const;
  const fitness = ({ model, rate }: { model: string; rate: number }) => (model === "tree" ? 0 : 2) + rate;
  const { names } = await rankingOn({ genome: { type: "mixed", fields }, fitness }, "ga", 200, 1);
  expect(names).toEqual(["model", "rate", "depth"]);
});

test("too few rows, mere noise and equal scores get no ranking", () => {
  expect(onRandomPoints(10, 30, ([a]) => a)).toEqual({ verdict: "too few", rows: 30, needed: 40 });
  expect(onRandomPoints(4, 100, (_, random) => random.uniform()).verdict).toBe("poor fit");
  expect(onRandomPoints(4, 100, () => 1).verdict).toBe("flat");
});

test("a search that finds the minimum at once and then wanders along the idle genes does not rank those first", () => {
  const random = Random.of(1);
  const pointsOf = (spread: number) =>
    Array.from({ length: 100 }, (_, id) => {
      const genes = [random.uniform(), random.uniform(), random.uniform() * (id < spread ? 0.4 : 10 ** (-id / 5))];
      return { count: id + 1, id, genes, score: genes[2] };
    });
  const columns = geneColumns({ type: "real", length: 3, lower: 0, upper: 1 });
  expect(importanceOf(columns, pointsOf(8)).verdict).toBe("crowded");
  expect(importanceOf(columns, pointsOf(25))).toMatchObject({
    effects: [{ gene: 2, share: expect.closeTo(1, 0), tried: expect.closeTo(0.4, 1) }, {}, {}],
  });
});
