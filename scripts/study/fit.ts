// Fits constants of "auto" (src/algorithms/real/fitted.ts) to the tuning problems:
// npx tsx scripts/study/fit.ts [--suites models,bbob] [--pairs 200] [--budgets 30,100,300] NAME[=LOW,HIGH]...
// A NAME is a path such as model.radius.shrink, whose two levels are by default a third below and a half above its
// value. Each pair of runs gives every constant one level at random in the first run, and the other in the second. So
// all the constants are measured at once, and as exactly as one alone would be. Put the values that it suggests in the
// table, and run it again around those until it suggests none.
import { parseArgs } from "node:util";
import { FITTED } from "../../src/algorithms/real/fitted.js";
import { Random } from "../../src/random/random.js";
import { printTable } from "../bench/measure.js";
import { bbobSuite, reached } from "./bbob/suite.js";
import { HALVES } from "./limits/problems.js";
import { errorsOf, targetsReached as errorTargets } from "./limits/suite.js";
import { modelSuite, targetsReached as modelTargets, scoresOf } from "./models/suite.js";
import { movedSuite, targetsReached as movedTargets } from "./moved/suite.js";
import { type Benchmark, classicSuite, shareSolved } from "./suite.js";

/** The published figures use seeds and instances far below this one. */
const FIRST_SEED = 1000;

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    suites: { type: "string", default: "models,bbob" },
    pairs: { type: "string", default: "200" },
    budgets: { type: "string", default: "30,100,300" },
  },
});
const budgets = values.budgets.split(",").map(Number);

/** A trial runs "auto" on one problem, and gives its mean grade over the budgets. */
type Trial = () => Promise<number>;

const settingsFor = (seed: number) => ({ algorithm: "auto" as const, seed, maxEvaluations: Math.max(...budgets) });
const mean = (numbers: number[]): number => numbers.reduce((sum, number) => sum + number, 0) / numbers.length;
const graded = (scores: number[], grade: (best: number) => number): number =>
  mean(budgets.map((budget) => grade(Math.min(...scores.slice(0, budget).filter(Number.isFinite)))));
const trialOf =
  (problem: Pick<Benchmark, "genome" | "fitness">, seed: number, grade: (best: number) => number): Trial =>
  async () =>
    graded(await scoresOf(problem, settingsFor(seed)), grade);

const SUITES: Record<string, (seed: number) => Trial[]> = {
  models: (seed) => modelSuite("tuning").map((model) => trialOf(model, seed, (best) => modelTargets(best, model))),
  bbob: (seed) => bbobSuite(6, seed).map((problem) => trialOf(problem, seed, reached)),
  classic: (seed) =>
    classicSuite().map((problem) => trialOf(problem, seed, (best) => shareSolved([best], problem.minimum))),
  moved: (seed) =>
    movedSuite(seed)
      .filter(({ half }) => half === "tuning")
      .map((problem) => trialOf(problem, seed, (best) => movedTargets(best, problem.minimum))),
  limits: (seed) =>
    HALVES.tuning.map((task) => async () => graded(await errorsOf(task, settingsFor(seed)), errorTargets)),
};

function constantNamed(word: string) {
  const [name, given] = word.split("=");
  const path = name.split(".");
  const key = path.pop() as string;
  const owner = path.reduce<object>((table, step) => Reflect.get(table, step) ?? {}, FITTED) as Record<string, number>;
  const value = owner[key];
  if (typeof value !== "number") throw new Error(`The table of fitted constants has no number named "${name}"`);
  const levels = given?.split(",").map(Number) ?? [value / 1.5, value * 1.5];
  if (levels.length !== 2 || levels.some(Number.isNaN))
    throw new Error(`"${word}" needs two levels, as in ${name}=0.5,2`);
  return { name, value, levels, set: (level: number) => Reflect.set(owner, key, levels[level]) };
}

const constants = positionals.map(constantNamed);
const random = Random.of(FIRST_SEED);
const pairs: { levels: number[]; difference: number }[] = [];
for (let seed = FIRST_SEED; pairs.length < Number(values.pairs); seed++) {
  for (const trial of values.suites.split(",").flatMap((suite) => SUITES[suite](seed))) {
    const levels = constants.map(() => random.below(2));
    const grades: number[] = [];
    for (const flip of [0, 1]) {
      for (const [k, { set }] of constants.entries()) set(levels[k] ^ flip);
      grades.push(await trial());
    }
    pairs.push({ levels, difference: grades[0] - grades[1] });
  }
}

const error = Math.sqrt(mean(pairs.map(({ difference }) => difference ** 2)) / pairs.length);
const rows = constants.map(({ name, value, levels }, k) => {
  const gain = mean(pairs.map((pair) => (pair.levels[k] ? pair.difference : -pair.difference)));
  const suggested = Math.abs(gain) > 2 * error ? levels[+(gain > 0)].toPrecision(3) : "";
  return [name, String(value), levels.map((level) => level.toPrecision(3)).join(", "), gain.toFixed(3), suggested];
});
printTable(`${pairs.length} pairs of runs, with a standard error of ${error.toFixed(3)}`, [
  ["constant", "now", "levels", "gain of the second", "suggested"],
  ...rows,
]);
