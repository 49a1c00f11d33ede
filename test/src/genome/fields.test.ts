import fc from "fast-check";
import { expect, expectTypeOf, test } from "vitest";
import { checkGenes, checkGenome, plainGenome, randomGene, shownGenes } from "../../../src/genome/genome.js";
import { createSearch, defineProblem, optimize } from "../../../src/index.js";
import { Random } from "../../../src/random/random.js";
import { range, SEEDED } from "../genomes.js";

const ALGORITHMS = ["ga", "auto", "de", "cmaes"] as const;
const spaceOf = (fields) => checkGenome({ type: "mixed", fields });
const valuesOf = (field) => {
  const space = spaceOf({ a: field });
  return [...new Set(range(space.upper[0] + 1).map((gene) => shownGenes(space, [gene]).a))];
};

const models = defineProblem({
  genome: {
    type: "mixed",
    fields: {
      degree: { type: "integer", lower: 2, upper: 5, when: { kernel: ["poly"] } },
      model: { type: "choice", values: ["tree", "svm", "mean"] },
      leaves: { type: "integer", lower: 1, upper: 1000, log: true, when: { model: ["tree"] } },
      kernel: { type: "choice", values: ["rbf", "poly"], when: { model: ["svm"] } },
      cost: { type: "real", lower: 0.01, upper: 100, log: true, when: { model: ["svm"] } },
      dropout: { type: "real", lower: 0, upper: 0.5, step: 0.1 },
    },
  },
  goal: "minimize",
  fitness: ({ model, leaves = 1, cost = 1, degree = 0, dropout }) =>
    Math.abs(dropout - 0.3) +
    { tree: 1 + Math.log(leaves / 30) ** 2, svm: Math.log(cost / 3) ** 2 + Math.abs(degree - 3) / 2, mean: 5 }[model],
});

test.each([
  [{ type: "real", lower: 0, upper: 0.5, step: 0.1 }, [0, 0.1, 0.2, 0.3, 0.4, 0.5]],
  [{ type: "real", lower: -0.3, upper: 0.3, step: 0.1 }, [-0.3, -0.2, -0.1, 0, 0.1, 0.2, 0.3]],
  [{ type: "real", lower: 0.05, upper: 1, step: 0.3 }, [0.05, 0.35, 0.65, 0.95]],
  [{ type: "real", lower: 1e-9, upper: 7e-9, step: 2e-9 }, [1e-9, 3e-9, 5e-9, 7e-9]],
  [{ type: "real", lower: 0, upper: 1, step: 1 / 3 }, [0, 1 / 3, 2 / 3, 1]],
  [{ type: "integer", lower: 16, upper: 70, step: 16 }, [16, 32, 48, 64]],
  [{ type: "integer", lower: 1, upper: 9, log: true }, [1, 2, 3, 4, 5, 6, 7, 8, 9]],
  [{ type: "integer", lower: 7, upper: 7, log: true }, [7]],
])("%j takes exactly the values %j", (field, values) => expect(valuesOf(field)).toEqual(values));

test("every value of a stepped or logarithmic field comes back from its gene", () => {
  const whole = fc.integer({ min: 1, max: 1e12 });
  fc.assert(
    fc.property(fc.tuple(whole, whole, whole), fc.integer({ min: -9, max: 3 }), (numbers, exponent) => {
      const [lower, value, upper] = numbers.toSorted((a, b) => a - b);
      const decimal = (n) => Number(`${n % 1e11}e${exponent}`);
      const space = spaceOf({
        n: { type: "integer", lower, upper, log: true },
        r: { type: "real", lower: decimal(-3), upper: decimal(1e11 - 1), step: decimal(1) },
      });
      const x = { n: value, r: decimal(value) };
      expect(shownGenes(space, checkGenes("x", x, space))).toEqual(x);
    }),
    SEEDED,
  );
});

test("an integer on a log scale is drawn evenly over its decades", () => {
  const [space, random] = [spaceOf({ a: { type: "integer", lower: 10, upper: 99_999, log: true } }), Random.of(1)];
  const digits = range(4000).map(() => String(shownGenes(space, [randomGene(space, 0, random)]).a).length);
  for (const count of [2, 3, 4, 5]) expect(digits.filter((d) => d === count).length / 4000).toBeCloseTo(0.25, 1);
});

test.each(ALGORITHMS)("%s shows the fitness only the active fields, and tunes a branch", async (algorithm) => {
  const shapes = new Set();
  const fitness = (x, context) => {
    shapes.add(`${x.model} ${x.kernel ?? "-"}: ${Object.keys(x)}`);
    return models.fitness(x, context);
  };
  const { best, genome } = await optimize({ ...models, fitness }, { algorithm, seed: 1, maxEvaluations: 1500 });
  expect([...shapes].sort()).toEqual([
    "mean -: model,dropout",
    "svm poly: degree,model,kernel,cost,dropout",
    "svm rbf: model,kernel,cost,dropout",
    "tree -: model,leaves,dropout",
  ]);
  expect(best.genes.dropout).toBe(0.3);
  // The best tree scores 1, and the best of all 0.
  expect(best.fitness).toBeLessThan(algorithm === "auto" ? 0.001 : 1.01);
  expect(genome).toEqual({ ...models.genome, length: 6 });
  expectTypeOf(best.genes).toEqualTypeOf<{
    model: "tree" | "svm" | "mean";
    dropout: number;
    degree?: number;
    leaves?: number;
    kernel?: "rbf" | "poly";
    cost?: number;
  }>();
});

test.each(ALGORITHMS)(
  "with %s an inactive field tells no two genomes apart, in the cache or in ties",
  async (algorithm) => {
    const calls: string[] = [];
    const fitness = (x) => {
      calls.push(JSON.stringify(x));
      return +(x.model !== "mean");
    };
    const { best } = await optimize({ ...models, fitness }, { algorithm, seed: 1, maxEvaluations: 600, cache: true });
    expect(new Set(calls).size).toBe(calls.length);
    expect(best.ties.length + 1).toBe(calls.filter((x) => x.includes("mean")).length);
  },
);

test("a suggestion leaves out its inactive fields, or has them ignored", () => {
  const mean = { model: "mean", dropout: 0.3 };
  const suggestions = [{ ...mean, dropout: 0.1 + 0.2, leaves: 5 }];
  expect(createSearch(models, { algorithm: "ga", suggestions }).ask()[0]).toEqual(mean);
  const suggest = (x) => () => createSearch(models, { suggestions: [x] });
  expect(suggest({ model: "tree", dropout: 0 })).toThrow('field "leaves", is missing');
  expect(suggest({ model: "mean", dropout: 0.25 })).toThrow("a number from 0 to 0.5 in steps of 0.1");
});

test("a mutation of the user's own may switch a branch on without giving its fields", async () => {
  const mutation = (x) => ({ ...x, model: "tree" });
  const settings = { algorithm: "ga", seed: 1, generations: 2, mutationRate: 1, elitism: 0, mutation };
  const seen = [];
  await optimize({ ...models, fitness: (x) => seen.push(x) }, settings);
  for (const x of seen.slice(-40)) expect(Object.keys(x)).toEqual(["model", "leaves", "dropout"]);
});

test("a condition may name an integer, and a stored genome means the same", () => {
  const space = spaceOf({
    layers: { type: "integer", lower: 1, upper: 100, log: true },
    second: { type: "integer", lower: 1, upper: 9, when: { layers: [2, 3] } },
  });
  const stored = checkGenome(JSON.parse(JSON.stringify(plainGenome(space))));
  for (const gene of range(space.upper[0] + 1)) {
    const x = shownGenes(stored, [gene, 4]);
    expect(x.second).toBe([2, 3].includes(x.layers) ? 4 : undefined);
  }
});

const real = { type: "real", lower: 0, upper: 1 };
const pick = { type: "choice", values: ["x", "y"] };
test.each([
  [{ a: { ...real, step: 0 } }, "a.step is 0, but must be a number above 0"],
  [{ a: { ...real, step: 2 } }, "at most the distance from 0 to 1"],
  [{ a: { ...real, step: 1e-20 } }, "at least 1e-12"],
  [{ a: { ...real, lower: 0.1, step: 0.1, log: true } }, "both log and step"],
  [{ a: { ...real, type: "integer", step: 0.5 } }, "a whole number above 0"],
  [{ a: { ...real, type: "integer", log: true } }, "above 0 on a log scale"],
  [{ a: { type: "integer", lower: 1, upper: 1e13, log: true } }, "at most 1e12"],
  [{ a: { type: "integer", lower: 0, upper: 2 ** 63 } }, "9007199254740991"],
  [{ a: { ...real, when: "b" } }, 'a.when is "b", but must be an object such as'],
  [{ a: { ...real, when: { c: ["x"] } }, b: pick }, 'a.when names "c", but the fields are'],
  [{ a: { ...real, when: { b: ["z"] } }, b: pick }, 'a.when.b[0] is "z", but must be one of'],
  [{ a: { ...real, when: { b: "x" } }, b: pick }, 'a list of values, such as ["x"]'],
  [{ a: { ...real, when: { b: [0] } }, b: real }, "must name a choice, an integer or a field with a step"],
  [{ a: { ...pick, when: { a: ["x"] } } }, 'circle: "a" depends on "a"'],
  [{ a: { ...pick, when: { b: ["x"] } }, b: { ...pick, when: { a: ["y"] } } }, '"a" depends on "b" depends on "a"'],
  [{ a: pick, b: { ...pick, when: { a: ["x"] } }, c: { ...real, when: { a: ["y"], b: ["x"] } } }, "c.when never holds"],
])("%j is refused", (fields, message) => expect(() => spaceOf(fields)).toThrow(message));

test("a chain of conditions that is too long is refused in either order", () => {
  const chain = range(5000).map((i) => [`f${i}`, { ...pick, ...(i > 0 && { when: { [`f${i - 1}`]: ["x"] } }) }]);
  for (const order of [chain, chain.toReversed()]) expect(() => spaceOf(Object.fromEntries(order))).toThrow("over 100");
});

test("an integer genome's bound of 2^63 names the limit", () => {
  expect(() => checkGenome({ type: "integer", length: 2, lower: 0, upper: 2 ** 63 })).toThrow("2^53 - 1");
});
