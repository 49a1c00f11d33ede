import { expect, expectTypeOf, test } from "vitest";
import {
  createSearch,
  crossover,
  defineProblem,
  localSearch,
  mutation,
  optimize,
  type Problem,
  type Result,
} from "../../../src/index.js";
import { Random } from "../../../src/random/random.js";

const genome = {
  type: "mixed",
  fields: {
    rate: { type: "real", lower: 1e-5, upper: 0.3, log: true },
    depth: { type: "integer", lower: 1, upper: 12 },
    kernel: { type: "choice", values: ["rbf", "linear", "cubic"] },
  },
} as const;
interface X {
  rate: number;
  depth: number;
  kernel: "rbf" | "linear" | "cubic";
}
const loss = ({ rate, depth, kernel }: X): number =>
  (Math.log10(rate) + 3) ** 2 + (depth - 7) ** 2 + +(kernel !== "linear");
const tuning = defineProblem({ genome, goal: "minimize", fitness: loss, settings: { seed: 1 } });
const start: X = { rate: 0.01, depth: 3, kernel: "cubic" };

test("the type of x follows from the genome", async () => {
  const fields = { n: { type: "integer", lower: 0, upper: 3 } } as const;
  const { best } = await optimize({
    genome: { type: "mixed", fields: { on: { type: "choice", values: ["a", "b"] } } },
    fitness: (x) => +(x.on === "a"),
  });
  expectTypeOf(best.genes).toEqualTypeOf<{ on: "a" | "b" }>();
  defineProblem((input) => ({
    genome: { type: "mixed", fields: { ...fields, on: { type: "choice", values: ["a", "b"] } } },
    fitness(x) {
      expectTypeOf(x).toEqualTypeOf<{ n: number; on: "a" | "b" }>();
      return input.param("scale", 1) * x.n;
    },
  }));
  defineProblem(async (input) => ({
    genome: { type: "mixed", fields },
    fitness: (x) => x.n * input.param("scale", 1),
  }));
  defineProblem(async () => ({ genome: { type: "binary", length: 2 }, fitness: (x) => x[0] }));
  expectTypeOf<Result["best"]["genes"]>().toEqualTypeOf<number[]>();
});

test.each(["ga", "auto", "de", "cmaes"] as const)(
  "%s finds the best fields, and never leaves their bounds",
  async (algorithm) => {
    const seen: X[] = [];
    const fitness = (x: X): number => (seen.push(x) ? loss(x) : 0);
    const { best, islands } = await optimize({ ...tuning, fitness }, { algorithm, islands: 2, maxEvaluations: 4000 });
    expect(best.genes).toEqual({ rate: expect.closeTo(1e-3, 4), depth: 7, kernel: "linear" });
    expect(loss(best.genes)).toBe(best.fitness);
    expect(islands[1].best?.genes).toHaveProperty("kernel");
    const valid = ({ rate, depth, kernel }: X): boolean =>
      rate >= 1e-5 && rate <= 0.3 && Number.isInteger(depth) && depth >= 1 && depth <= 12 && typeof kernel === "string";
    expect(seen.every(valid)).toBe(true);
  },
);

test.each(["auto", "de", "cmaes"] as const)("%s finds choices whose order in the list misleads", async (algorithm) => {
  const choice = { type: "choice", values: [3, 9, 5, 0, 8, 4, 7, 2, 6, 1] } as const;
  const fields = { a: choice, b: choice, c: choice, d: choice, x: { type: "real", lower: -1, upper: 1 } } as const;
  const { stop } = await optimize(
    { genome: { type: "mixed", fields }, goal: "minimize", fitness: ({ a, b, c, d, x }) => a + b + c + d + x * x },
    { seed: 1, algorithm, maxEvaluations: 3000, target: 1e-4 },
  );
  expect(stop).toBe("target");
});

test("with no real field auto seldom scores a genome twice, and a tiny space still spends its budget", async () => {
  const distinct = async (upper: number): Promise<number> => {
    const field = { type: "integer", lower: 1, upper } as const;
    const seen = new Set<string>();
    const { evaluations } = await optimize(
      {
        genome: { type: "mixed", fields: { a: field, b: field, c: field } },
        fitness: ({ a, b, c }) => seen.add(`${a} ${b} ${c}`) && -Math.hypot(a - 3, b - 8, c - 5),
      },
      { seed: 1, algorithm: "auto", maxEvaluations: 300 },
    );
    expect(evaluations).toBe(300);
    return seen.size;
  };
  expect(await distinct(12)).toBeGreaterThan(285);
  expect(await distinct(2)).toBe(8);
});

test("a log field is drawn evenly over its decades", () => {
  const rates = createSearch({ genome }, { seed: 1, population: 2000 })
    .ask()
    .map(({ rate }) => rate);
  expect(rates.filter((rate) => rate < Math.sqrt(1e-5 * 0.3)).length / 2000).toBeCloseTo(0.5, 1);
});

test.each(["blend", "laplace"])("%s puts no choice between two others", (name) => {
  const stream = Random.of(1);
  const context = { random: () => stream.double(), genome, goal: "minimize", generation: 1, progress: 0 } as const;
  const children = Array.from({ length: 100 }, () => crossover<X>(name)(start, { ...start, kernel: "rbf" }, context));
  expect(new Set(children.flat().map(({ kernel }) => kernel))).toEqual(new Set(["rbf", "cubic"]));
});

test("local search moves the real fields and holds the rest, with or without a gradient", async () => {
  const gradient = ({ rate }: X) => ({ rate: (2 * (Math.log10(rate) + 3)) / (rate * Math.LN10) });
  for (const problem of [tuning, { ...tuning, gradient }]) {
    expect((await localSearch(problem, start)).genes).toEqual({ ...start, rate: expect.closeTo(1e-3, 7) });
  }
});

test("suggestions, operators, improve and describe all deal in objects", async () => {
  const result = await optimize(
    { ...tuning, improve: (x) => ({ ...x, depth: 7.2 }), describe: (x) => x.kernel },
    {
      suggestions: [start],
      localSearch: true,
      mutation: (x, context) => ({ ...mutation<X>("power")(x, context), kernel: "linear" }),
    },
  );
  expect(result.settings.suggestions).toEqual([start]);
  expect(result.best).toMatchObject({ genes: { depth: 7 }, decoded: "linear" });
  const again = createSearch({ genome: result.genome as typeof genome }, { suggestions: [result.best.genes] });
  expect(again.ask()[0]).toEqual(result.best.genes);
});

test("a failure names the fields", async () => {
  const fitness = (): number => {
    throw new Error("no");
  };
  for (const onError of ["skip", "stop"] as const) {
    await expect(optimize({ genome, fitness }, { suggestions: [start], onError })).rejects.toThrow(
      '{rate: 0.01, depth: 3, kernel: "cubic"}',
    );
  }
});

test.each([
  [{}, "genome.fields is {}"],
  [{ a: { type: "float" } }, 'genome.fields.a.type is "float"'],
  [{ a: { type: "real", lower: 0, upper: 1, log: true } }, "above 0 on a log scale"],
  [{ a: { type: "integer", lower: 0.5, upper: 1 } }, "a whole number"],
  [{ a: { type: "real", lower: 2, upper: 1 } }, "at most its upper bound"],
  [{ a: { type: "choice", values: [] } }, "at least one value"],
  [{ a: { type: "choice", values: [1, 1] } }, "is 1 again"],
  [{ a: { type: "choice", values: [Math.sin] } }, "JSON can hold"],
])("the fields %j are refused", (fields, message) => {
  expect(() => createSearch({ genome: { type: "mixed", fields } } as Problem)).toThrow(message);
});

test("a suggestion that is no choice is refused", () => {
  const suggestions = [{ ...start, kernel: "poly" as "rbf" }];
  expect(() => createSearch(tuning, { suggestions })).toThrow('field "kernel", is "poly", but must be one of');
});
