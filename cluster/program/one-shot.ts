import type { FitnessContext } from "../../src/problem/problem.js";
import { Execution } from "./execution.js";
import type { Slot } from "./pool.js";
import { KEPT_OUTPUT, type ProgramScore, type ScoreFormat } from "./score.js";
import { type Invocation, spawnOnce } from "./spawn.js";
import { Tail } from "./tail.js";

/** Seeds run from 1 to this, because R's `set.seed` takes nothing larger and some generators refuse 0. */
const LARGEST_SEED = 2 ** 31 - 1;

/** Starts the program anew for each genome. */
export class OneShotSlot implements Slot {
  private execution: Execution | undefined;

  constructor(
    private readonly invocation: Invocation,
    private readonly format: ScoreFormat,
  ) {}

  abort(): void {
    this.execution?.end();
  }

  async score(line: string, context: FitnessContext): Promise<ProgramScore> {
    const seed = 1 + Math.floor(context.random() * LARGEST_SEED);
    const output = new Tail(KEPT_OUTPUT);
    const execution = new Execution(spawnOnce(this.invocation, line, seed), (text) => output.add(text));
    this.execution = execution;
    const failure = await execution.ended;
    if (failure) throw execution.fault(failure);
    const last = output.lines().at(-1);
    if (last === undefined) throw execution.fault("printed no score");
    const score = this.format.read(last);
    if (score === undefined) throw execution.fault(this.format.unreadable(last));
    return score;
  }
}
