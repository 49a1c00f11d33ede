import type { FitnessContext } from "../../src/problem/problem.js";
import { Execution } from "./execution.js";
import type { Lane } from "./pool.js";
import { KEPT_OUTPUT, readScore, unreadable } from "./score.js";
import { launchOnce, type Site } from "./spawn.js";
import { Tail } from "./tail.js";

/** R's `set.seed` takes no more, and some generators refuse 0. */
const LARGEST_SEED = 2 ** 31 - 1;

/** Starts the program anew for each genome. */
export class OneShotLane implements Lane {
  private execution: Execution | undefined;

  constructor(private readonly site: Site) {}

  abort(): void {
    this.execution?.end();
  }

  async score(line: string, context: FitnessContext): Promise<number> {
    const seed = 1 + Math.floor(context.random() * LARGEST_SEED);
    const output = new Tail(KEPT_OUTPUT);
    const execution = new Execution(launchOnce(this.site, line, seed), (text) => output.add(text));
    this.execution = execution;
    const trouble = await execution.ended;
    if (trouble) throw execution.fault(trouble);
    const last = output.lines().at(-1);
    if (last === undefined) throw execution.fault("printed no score");
    const score = readScore(last);
    if (score === undefined) throw execution.fault(unreadable(last));
    return score;
  }
}
