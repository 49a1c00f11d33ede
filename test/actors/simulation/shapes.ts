import type { FieldValues } from "../../../src/genome/mixed.js";
import type { Problem } from "../../../src/index.js";
import { Random } from "../../../src/random/random.js";

/** Gives the scenarios the shapes that a problem can have. */
export function reshaped(seed: number, problem: Problem): Problem {
  const shaped = withParallel(Random.of(seed, 5), withOutputs(Random.of(seed, 3), withGenome(seed, problem)));
  return withShortModels(Random.of(seed, 6), shaped);
}

/** The models of "auto" take a thousand times as long as this fitness, so most runs that fit some are kept short. */
function withShortModels(random: Random, problem: Problem): Problem {
  const { genome, objectives = {}, settings = {} } = problem;
  const modelled = settings.algorithm === "auto" && ["real", "mixed"].includes(genome.type);
  const several = settings.algorithm === "auto" && Object.keys(objectives).length > 1;
  if (!several && (!modelled || (settings.islands === 1 && random.below(2) === 0))) return problem;
  return { ...problem, settings: { ...settings, maxEvaluations: settings.islands * (12 + random.below(30)) } };
}

/** Gives some scenarios a window, which may be narrower than a generation or several generations wide. */
function withParallel(random: Random, problem: Problem): Problem {
  if (random.below(5) >= 2) return problem;
  const { islands = 1 } = problem.settings ?? {};
  return { ...problem, settings: { ...problem.settings, parallel: islands + random.below(30 * islands) } };
}

/** Makes some scores records, with a limit that is easy, hard or out of reach. */
function withOutputs(random: Random, problem: Problem): Problem {
  if (random.below(3) > 0) return problem;
  const { goal = "maximize", fitness, ...rest } = problem;
  const max = [undefined, 2, -3, -99][random.below(4)];
  const others = [{}, {}, { load: "maximize" }, { load: "maximize", first: "minimize", size: "minimize" }][
    random.below(4)
  ];
  return {
    ...rest,
    ...("load" in others && forSeveral(random, problem)),
    objectives: { score: goal, ...others },
    subjectTo: max === undefined ? undefined : { load: { max } },
    fitness(x, context) {
      const [first, load] = Object.values(x).map(Number);
      const record = (score: unknown) => ({
        score: score as number,
        load,
        first,
        size: first * first + load * load,
        note: `at ${load}`,
      });
      const score = fitness?.(x, context);
      return score instanceof Promise ? score.then(record) : record(score);
    },
  };
}

/** Leaves out what has no meaning with several objectives. */
function forSeveral(random: Random, { settings = {} }: Problem): Partial<Problem> {
  const { target, localSearch, noisy, selection, elitism, ...kept } = settings;
  const algorithm = (settings.algorithm ?? "ga") === "ga" ? "ga" : random.below(3) > 0 ? "auto" : "nsga2";
  return { improve: undefined, gradient: undefined, settings: { ...kept, algorithm } };
}

/** Gives some scenarios constraints, a mixed genome, or the adaptive search for discrete genomes. */
function withGenome(seed: number, problem: Problem): Problem {
  const random = Random.of(seed, 2);
  // The last limit is out of reach, so that some runs end with nothing feasible.
  const limit = [2, -6, -13][random.below(9)];
  // Where nothing is feasible, only a long search would end a run that counts nothing.
  const settings = { ...problem.settings, countInfeasible: limit !== 2 || seed % 2 === 0 };
  const limited: Problem =
    limit === undefined ? problem : { ...problem, settings, constraints: (x) => [x[0] + x[1] - limit] };
  if (random.below(3) > 0) return limited;
  if (problem.genome.type === "real") return mixed(limited);
  const genomes = [problem.genome, { type: "binary", length: 12 }, { type: "permutation", length: 7 }] as const;
  return {
    ...limited,
    genome: genomes[random.below(genomes.length)],
    settings: { ...limited.settings, algorithm: "auto" },
  };
}

function mixed({ fitness, constraints, improve, ...rest }: Problem): Problem {
  const fields = {
    a: { type: "real", lower: -6, upper: 6 },
    b: { type: "integer", lower: -6, upper: 6 },
    c: { type: "real", lower: 0.01, upper: 6, log: true },
    d: { type: "choice", values: ["1", "0", "2"] },
    e: { type: "real", lower: -1, upper: 1, step: 0.1, when: { d: ["0"] } },
  } as const;
  const list = (x: unknown): number[] => Object.values(x as FieldValues).map(Number);
  return {
    ...rest,
    genome: { type: "mixed", fields },
    fitness: (x, context) => fitness?.(list(x), context) ?? null,
    constraints: constraints && ((x) => constraints(list(x))),
    improve: (x, { random }) => Object.assign(x, { a: list(x)[0] * random() }),
    describe: (x) => x,
  };
}
