import { isDeepStrictEqual } from "node:util";
import { withoutStopFlags } from "../../../actors/checkpoint/resume.js";
import { History } from "../../../cluster/history/read.js";
import type { HistoryRow, Problem, Settings } from "../../../src/index.js";
import { planRun } from "../../../src/problem/plan.js";
import { repeatable, repeatableRow } from "../../src/problems.js";
import { optimizeOnMadeUpClock, withFaultyFitness } from "./faulty-fitness.js";
import { scenario } from "./scenario.js";
import { type Ending, simulate } from "./simulation.js";

/** Runs one schedule, and every third again with higher limits. Says what went wrong, if anything did. */
export async function faultOfSchedule(seed: number): Promise<string | undefined> {
  const problem = withFaultyFitness(seed, scenario(seed));
  const plan = planRun(problem, {});
  const first = simulate(plan, seed);
  const fault = await faultOf(first, problem, {});
  if (fault || seed % 3 !== 0) return fault && `schedule ${seed} ${fault}`;

  const { generations, stall, target, maxEvaluations } = plan.settings;
  const higher = {
    generations: generations && generations + 7,
    stall: stall && stall + 3,
    target: target && target / 3,
    maxEvaluations: maxEvaluations && maxEvaluations + 80,
  };
  const from = maxEvaluations ? first.store.unspent : first.store.checkpoint;
  const resumed = simulate(planRun(problem, higher), seed + 1e6, first.store.reopen(from && withoutStopFlags(from)));
  const laterFault = await faultOf(resumed, problem, higher);
  return laterFault && `schedule ${seed}, resumed, ${laterFault}`;
}

async function faultOf({ outcome, store }: Ending, problem: Problem, settings: Settings): Promise<string | undefined> {
  const { repeats } = store.journal;
  if (repeats.length > 0) return `made ${repeats.length} stored evaluations again, first ${repeats[0]}`;
  const rows: HistoryRow[] = [];
  const options = { ...settings, onEvaluation: (row) => rows.push(row) };
  const expected = await optimizeOnMadeUpClock(problem, options).then(repeatable, (error) => error.message);
  const got = outcome.type === "result" ? repeatable(outcome.result) : outcome.type === "failed" && outcome.reason;
  if (!isDeepStrictEqual(got, expected)) {
    const brief = (end: unknown): string => (typeof end === "string" ? `the error "${end}"` : "a result");
    return `has another result than optimize: it ended with ${brief(got)}, and optimize with ${brief(expected)}`;
  }
  if (outcome.type !== "result" || outcome.result.cost.history !== "whole") return undefined;
  const { result } = outcome;
  const repository = { store: store.journal, outline: async () => result, result: async () => result };
  const history: HistoryRow[] = [];
  for await (const page of (await History.open(repository, { state: "finished" })).pages()) history.push(...page);
  const spell = (list: HistoryRow[]): string => JSON.stringify(list.sort((a, b) => a.id - b.id).map(repeatableRow));
  return spell(history) === spell(rows) ? undefined : "has another history than optimize";
}
