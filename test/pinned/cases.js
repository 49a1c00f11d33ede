// The results of these runs are pinned in results.json. The file is plain JavaScript, so that any Node runs it.
import { createHash } from "node:crypto";

const TYPES = ["real", "integer", "binary", "permutation", "mixed"];
const METHODS = ["l-bfgs-b", "nelder-mead", "bfgs", "conjugate-gradient", "hooke-jeeves"];
const OPERATORS = {
  selection: { real: ["linear-rank", "nonlinear-rank", "roulette", "tournament", "sigma"] },
  crossover: {
    real: ["whole-arithmetic", "blend", "laplace", "single-point", "uniform"],
    permutation: ["partially-matched", "cycle", "position"],
  },
  mutation: {
    real: ["non-uniform", "around", "power"],
    integer: ["creep", "power"],
    mixed: ["non-uniform"],
    permutation: ["insertion", "swap", "displacement", "scramble"],
  },
};

/** Each named case has the parameters of problem.js and the settings. */
export const CASES = {};

function add(name, params, settings) {
  CASES[name] = { params, settings: { seed: 7, generations: 60, ...settings } };
}

for (const algorithm of ["ga", "auto", "de", "cmaes"]) {
  for (const type of ["ga", "auto"].includes(algorithm) ? TYPES : ["real", "mixed"]) {
    const name = `${algorithm} ${type}`;
    add(name, { type }, { algorithm, generations: 150 });
    add(`${name} islands`, { type }, { algorithm, islands: 3, population: 36, migrationInterval: 4 });
    add(`${name} constrained`, { type, constrained: true }, { algorithm, cache: true });
    add(`${name} noisy`, { type }, { algorithm, noisy: true, generations: null, maxEvaluations: 1234 });
  }
  for (const type of ["ga", "auto"].includes(algorithm) ? TYPES : ["real", "mixed"]) {
    const islands = { islands: 3, population: 36, migrationInterval: 4, generations: 20 };
    add(`${algorithm} ${type} parallel`, { type, constrained: true }, { algorithm, parallel: 16, generations: 30 });
    if (type === "real") add(`${algorithm} real parallel islands`, { type }, { algorithm, parallel: 50, ...islands });
    if (type === "real" && algorithm !== "auto")
      add(`${algorithm} real parallel noisy`, { type }, { algorithm, parallel: 7, noisy: true, generations: 20 });
  }
  add(`${algorithm} real powers`, { type: "real", powers: true }, { algorithm, islands: 2 });
}
add(
  "auto real constrained in parallel",
  { type: "real", constrained: true },
  { algorithm: "auto", parallel: 16, islands: 2, generations: 30 },
);
for (const algorithm of ["nsga2", "ga", "auto"]) {
  const settings = { algorithm, population: 24, generations: 20 };
  for (const type of TYPES) add(`${algorithm} ${type} two objectives`, { type, objectives: 2 }, settings);
  add(`${algorithm} four objectives`, { type: "real", objectives: 4, constrained: true }, { ...settings, islands: 2 });
  add(`${algorithm} three objectives in parallel`, { type: "real", objectives: 3 }, { ...settings, parallel: 5 });
}
for (const method of METHODS) add(`ga real ${method}`, { type: "real" }, { localSearch: { method, probability: 0.2 } });
for (const [kind, byType] of Object.entries(OPERATORS)) {
  for (const [type, names] of Object.entries(byType)) {
    for (const name of names) add(`ga ${type} ${kind} ${name}`, { type }, { [kind]: name });
  }
}

/** Sums up a result as its best score, its count of evaluations, and a hash of the best genome and the whole trace. */
export function pinOf({ best, front, evaluations, failures, generations, stop, islands, searches, trace }) {
  const rows = trace.map((row) => [row.island, row.generation, row.evaluations, row.best, row.mean, row.worst]);
  const found = [best.genes, best.ties, islands.map((island) => island.best?.genes), searches, ...(front ?? [])];
  const hash = createHash("sha256").update(JSON.stringify([found, failures, generations, stop, rows]));
  return `${best.fitness} ${evaluations} ${hash.digest("hex").slice(0, 16)}`;
}
