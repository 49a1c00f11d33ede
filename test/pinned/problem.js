// The pinned results are those of this problem, on any type of genome. It has many local optima, and some scores fail.
const GENOMES = {
  real: { type: "real", length: 6, lower: -4, upper: 5 },
  integer: { type: "integer", length: 8, lower: -300, upper: 400 },
  binary: { type: "binary", length: 48 },
  permutation: { type: "permutation", length: 14 },
  mixed: {
    type: "mixed",
    fields: {
      rate: { type: "real", lower: 0.001, upper: 4, log: true },
      shift: { type: "real", lower: -4, upper: 5 },
      depth: { type: "integer", lower: -9, upper: 9 },
      kind: { type: "choice", values: [3, 1, 2] },
    },
  },
};

export function problemFor({ type, powers = false, constrained = false, objectives = 0 }) {
  const size = powers ? (v) => Math.abs(v) ** 2.7 : (v) => v * v;
  const names = ["a", "b", "c", "d"].slice(0, objectives);
  return {
    genome: GENOMES[type],
    ...(objectives
      ? { objectives: Object.fromEntries(names.map((name) => [name, "minimize"])) }
      : { goal: "minimize" }),
    fitness(x, context) {
      if (context.random() < 0.002) return null;
      const term = (v, i, all) => size(v - i / 3) * (1 + i / 7) + 2 * Math.cos(3 * v + (all[i - 1] ?? 0));
      const score = (shift) => Object.values(x).reduce((sum, v, ...rest) => sum + term(v - shift, ...rest), 0);
      return objectives ? Object.fromEntries(names.map((name, k) => [name, score(k)])) : score(0);
    },
    ...(constrained && { constraints: (x) => 1 - Object.values(x)[0] }),
  };
}

export default (input) =>
  problemFor({
    type: input.param("type", "real"),
    objectives: input.param("objectives", 0),
    powers: input.param("powers", false),
    constrained: input.param("constrained", false),
  });
