import { isDeepStrictEqual } from "node:util";
import { withoutStopFlags } from "../../../actors/checkpoint/resume.js";
import type { Settings } from "../../../src/index.js";
import { planRun } from "../../../src/problem/plan.js";
import { repeatable } from "../../src/problems.js";
import { optimizeOnMadeUpClock, withFaultyFitness } from "./faulty-fitness.js";
import { scenario } from "./scenario.js";
import { type Ending, simulate } from "./simulation.js";

/** Runs one schedule, and every third again with higher limits. Says what went wrong, if anything did. */
export async function faultOfSchedule(seed: number): Promise<string | undefined> {
  const problem = withFaultyFitness(seed, scenario(seed));
  const compare = async ({ outcome, store }: Ending, settings: Settings, what: string): Promise<string | undefined> => {
    const expected = await optimizeOnMadeUpClock(problem, settings).then(repeatable, (error) => error.message);
    const got = outcome.type === "result" ? repeatable(outcome.result) : outcome.type === "failed" && outcome.reason;
    const { repeats } = store.journal;
    if (repeats.length > 0) return `${what} made ${repeats.length} stored evaluations again, first ${repeats[0]}`;
    if (isDeepStrictEqual(got, expected)) return undefined;
    const brief = (end: unknown): string => (typeof end === "string" ? `the error "${end}"` : "a result");
    return `${what} has another result than optimize: it ended with ${brief(got)}, and optimize with ${brief(expected)}`;
  };
  const plan = planRun(problem, {});
  const first = simulate(plan, seed);
  const fault = await compare(first, {}, `schedule ${seed}`);
  if (fault || seed % 3 !== 0) return fault;

  const { generations, stall, target, maxEvaluations } = plan.settings;
  const higher = {
    generations: generations && generations + 7,
    stall: stall && stall + 3,
    target: target && target / 3,
    maxEvaluations: maxEvaluations && maxEvaluations + 150,
  };
  const from = maxEvaluations ? first.store.unspent : first.store.checkpoint;
  const resumed = simulate(planRun(problem, higher), seed + 1e6, first.store.reopen(from && withoutStopFlags(from)));
  return await compare(resumed, higher, `schedule ${seed}, resumed,`);
}
