import { optimize, type Problem, type Settings } from "../../../src/index.js";
import { Random } from "../../../src/random/random.js";
import { SimulatedWorker } from "./simulated-worker.js";

const TIMEOUT_SECONDS = 1;
/** `optimize` reads this in place of the real clock, so that only an evaluation that hangs can time out. */
let referenceMs = 0;

/** Gives some scenarios a fitness that hangs for a few genomes, and some one whose throws end the run. */
export function withFaultyFitness(seed: number, problem: Problem): Problem {
  const random = Random.of(seed, 3);
  const hangs = random.below(6) === 0 ? 0.004 : 0;
  const throws = random.below(6) === 0 ? [0.001, 0.01, 0.1][random.below(3)] : 0;
  if (!hangs && !throws) return problem;
  return {
    ...problem,
    fitness(x, context) {
      const draw = context.random();
      if (draw < hangs) return hang(draw < hangs / 2);
      if (draw > 1 - throws) throw new Error(`the model diverged at ${draw}`);
      return problem.fitness?.(x, context) ?? null;
    },
    settings: {
      ...problem.settings,
      ...(hangs > 0 && { timeout: TIMEOUT_SECONDS }),
      ...(throws > 0 && { onError: "stop" }),
    },
  };
}

/** Blocks the worker's thread, or gives a promise that never settles. Under `optimize` it returns too late. */
function hang(blocking: boolean): number | Promise<number> {
  const worker = SimulatedWorker.running;
  if (!worker) referenceMs += 2000 * TIMEOUT_SECONDS;
  else if (blocking) worker.hang();
  else return new Promise(() => {});
  return 0;
}

// The real clock is taken once, since a test that has timed out can overlap with the next.
const { now } = performance;

export async function optimizeOnMadeUpClock(problem: Problem, settings: Settings) {
  performance.now = () => (referenceMs += 1e-4);
  try {
    return await optimize(problem, settings);
  } finally {
    performance.now = now;
  }
}
