import { expect, test } from "vitest";
import { type Genome, optimize } from "../../src/index.js";

const sum = (x: number[]): number => x.reduce((total, value) => total + value, 0);
const auto = { algorithm: "auto", seed: 1, maxEvaluations: 3000 } as const;
const displaced = (x: number[]): number => -sum(x.map((value, i) => Math.abs(value - i)));

test.each<[Genome, (x: number[]) => number, number]>([
  [{ type: "binary", length: 150 }, sum, 150],
  [{ type: "integer", length: 8, lower: -500, upper: 500 }, displaced, 0],
  [{ type: "permutation", length: 20 }, displaced, 0],
])("auto solves %j, which the GA does not on that budget", async (genome, fitness, optimum) => {
  expect((await optimize({ genome, fitness }, auto)).best).toMatchObject({ fitness: optimum, foundBy: "climb" });
  expect((await optimize({ genome, fitness }, { ...auto, algorithm: "ga" })).best.fitness).toBeLessThan(optimum);
});

test("auto seldom scores a genome twice", async () => {
  const seen = new Set<string>();
  await optimize({ genome: { type: "binary", length: 40 }, fitness: (x) => seen.add(x.join()) && sum(x) }, auto);
  expect(seen.size).toBeGreaterThan(2700);
});

test.each([1, 2, 3, 9])(
  "every genome of length %i is valid, and a tiny space still spends its budget",
  async (length) => {
    const valid = {
      permutation: (x: number[]) => x.toSorted((a, b) => a - b).every((item, i) => item === i),
      binary: (x: number[]) => x.every((bit) => bit === 0 || bit === 1),
    };
    for (const type of ["permutation", "binary"] as const) {
      const fitness = (x: number[]): number | null => (valid[type](x) ? displaced(x) : null);
      const result = await optimize(
        { genome: { type, length }, fitness },
        { ...auto, islands: 2, maxEvaluations: 1001 },
      );
      expect(result).toMatchObject({ failures: 0, evaluations: 1001 });
    }
  },
);
