// The wide set of problems on which "auto" must not lose to the GA. Instances 0 and 1 were used for tuning.
import type { Problem } from "../../src/index.js";
import {
  assignment,
  finedKnapsack,
  flowShop,
  knapsack,
  nk,
  oneMax,
  quadratic,
  quadraticAssignment,
  ripples,
  SHAPES,
  tours,
  traps,
} from "./discrete-problems.js";

export interface Case {
  problem: Problem;
  /** The search sees scores with uniform noise of this standard deviation, and is judged without it. */
  noise?: number;
}

function exact(instance: number): Record<string, Problem> {
  const problems: Record<string, Problem> = {};
  for (const length of [20, 1000]) problems[`OneMax ${length}`] = oneMax(length, instance);
  for (const [blocks, size] of [
    [7, 3],
    [30, 3],
    [10, 4],
    [4, 5],
    [20, 5],
    [8, 6],
    [25, 6],
    [6, 8],
    [100, 4],
  ]) {
    problems[`traps ${blocks}x${size}`] = traps(blocks, size, { instance });
  }
  for (const [name, shape] of Object.entries(SHAPES)) {
    problems[`traps 10x6 ${name}`] = traps(10, 6, { shape, instance });
  }
  problems["traps 20x5 askew"] = traps(20, 5, { shape: SHAPES.askew, instance });
  const added = traps(20, 5, { instance });
  problems["traps 20x5 squared"] = { ...added, fitness: (x, context) => Number(added.fitness?.(x, context)) ** 2 };
  problems["traps 20x5 adjacent"] = traps(20, 5, { scattered: false, instance });
  problems["traps 15x5 overlapping"] = traps(15, 5, { overlap: 1, instance });
  for (const [n, k] of [
    [20, 4],
    [30, 8],
    [50, 2],
    [60, 6],
    [100, 4],
    [100, 8],
    [300, 3],
  ]) {
    problems[`NK ${n},${k}`] = nk(n, k, false, instance);
  }
  for (const k of [2, 6]) problems[`NK 80,${k} adjacent`] = nk(80, k, true, instance);
  for (const items of [20, 100, 500]) {
    problems[`knapsack ${items} constraint`] = knapsack(items, 1, true, instance);
    problems[`knapsack ${items} fined`] = finedKnapsack(items, instance);
  }
  problems["knapsack 50 penalty"] = knapsack(50, 1, false, instance);
  problems["knapsack 40 up to 9"] = knapsack(40, 9, true, instance);
  for (const [length, condition] of [
    [2, 1e4],
    [5, 1e4],
    [10, 100],
    [20, 1e4],
    [100, 100],
  ]) {
    problems[`quadratic ${length},${condition}`] = quadratic(length, condition, instance);
  }
  for (const length of [10, 50]) problems[`ripples ${length}`] = ripples(length, instance);
  problems["knapsack 30 up to 200"] = knapsack(30, 200, true, instance);
  return {
    ...problems,
    "order: assignment 8": assignment(8, instance),
    "order: assignment 50": assignment(50, instance),
    "order: QAP 20": quadraticAssignment(20, instance),
    "order: flow shop 20x10": flowShop(20, 10, instance),
    "order: flow shop 50x5": flowShop(50, 5, instance),
    ...tours(instance === 0 ? ["gr24", "berlin52", "kroA100", "a280"] : ["ulysses22", "bays29", "att48", "pcb442"]),
  };
}

export function cases(instance: number): Record<string, Case> {
  return {
    ...Object.fromEntries(Object.entries(exact(instance)).map(([name, problem]) => [name, { problem }])),
    "noisy OneMax 100, 1": { problem: oneMax(100, instance), noise: 1 },
    "noisy OneMax 100, 5": { problem: oneMax(100, instance), noise: 5 },
    "noisy traps 10x4": { problem: traps(10, 4, { instance }), noise: 1 },
    "noisy NK 50,3": { problem: nk(50, 3, false, instance), noise: 0.02 },
    "noisy knapsack 50": { problem: knapsack(50, 1, true, instance), noise: 50 },
    "noisy quadratic 10": { problem: quadratic(10, 100, instance), noise: 1e5 },
    "noisy assignment 20": { problem: assignment(20, instance), noise: 50 },
    "noisy flow shop 20x10": { problem: flowShop(20, 10, instance), noise: 30 },
  };
}
