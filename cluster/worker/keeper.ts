import { messageOf } from "../../src/errors.js";
import type { EvaluationContext } from "../../src/evaluation/context.js";
import { meritOfOutputs, objectiveMerit, readOutputs } from "../../src/evaluation/outputs.js";
import { isInfeasible } from "../../src/population/feasibility.js";
import { FAILED, orient } from "../../src/population/population.js";
import type { Plan } from "../../src/problem/plan.js";
import { type Allowance, gatherTrial } from "../program/gather.js";
import type { ProgramScore } from "../program/score.js";
import type { Trial } from "../program/workplace.js";
import { encode, KEPT_FILES } from "../store/formats.js";
import { genomeDigest, type KeptLabel, keptEntries, keptKey, mayBeBest } from "../store/kept.js";
import type { FilesReply, FilesRequest, PostToNode } from "./protocol.js";

const MB = 2 ** 20;
export const BEST_ALLOWANCE: Allowance = { log: MB, files: 32 * MB };
const FAILED_ALLOWANCE: Allowance = { log: MB / 16, files: 8 * MB };
/** Failures keep their files until they have taken half of these bytes, and their logs until they have taken all. */
const FAILED_BYTES = 256 * MB;
const MOST_FAILED = 1000;
/** A front can have a thousand members. Past this size, new ones keep only what is small. */
const FRONT_BYTES = 1024 * MB;
/** With `noisy` any genome that is scored after the search may become the best, and this many are kept. */
const MOST_FINALISTS = 100;

const bytesOf = (labels: KeptLabel[]): number => labels.reduce((sum, { bytes }) => sum + bytes, 0);

/** Sends the logs and files of a worker's failed evaluations, and of those that may be the best, to the store. */
export class Keeper {
  /** The store held these when it last answered. The list is undefined once the store will take nothing. */
  private kept: KeptLabel[] | undefined = [];
  private readonly waiting = new Map<number, () => void>();
  private lastRequest = 0;

  constructor(
    private readonly plan: Plan,
    private readonly node: string,
    private readonly post: PostToNode,
  ) {}

  /** Resolves once the store has what is to be kept. It never rejects, since no score may depend on that. */
  async observe(trial: Trial, { origin, timedOut }: EvaluationContext): Promise<void> {
    if (!origin || !this.kept) return;
    const verdict = timedOut
      ? `took longer than the timeout of ${this.plan.settings.timeout} s`
      : (trial.fault?.message ?? meritsOf(this.plan, trial.score as ProgramScore));
    const failure = typeof verdict === "string" ? verdict : null;
    const merits = typeof verdict === "string" ? null : verdict;
    const label = { ...origin, genome: genomeDigest(trial.x), bytes: 0, merits };
    if (!this.allowanceOf(label)) return;
    // Other workers may have stored better ones since.
    await this.ask();
    const allowance = this.allowanceOf(label);
    if (!allowance) return;
    try {
      const bytes = encode(KEPT_FILES, { ...gatherTrial(trial, allowance), node: this.node, failure });
      await this.ask({ key: keptKey({ ...label, bytes: bytes.length }), bytes });
    } catch (error) {
      console.error(`The files of an evaluation could not be kept: ${messageOf(error)}`);
    }
  }

  receive({ id, keys }: FilesReply): void {
    this.kept = keys && keptEntries(keys);
    this.waiting.get(id)?.();
    this.waiting.delete(id);
  }

  /** Gives undefined for an evaluation of which nothing is to be kept. */
  private allowanceOf(label: KeptLabel): Allowance | undefined {
    const { kept, plan } = this;
    if (!kept) return undefined;
    const alike = kept.filter(({ merits }) => !merits === !label.merits);
    // A probe repeats an evaluation any number of times. A second copy is worth having, as the first may not be whole.
    const isCopy = ({ island, id, genome }: KeptLabel): boolean =>
      island === label.island && id === label.id && genome === label.genome;
    if (alike.filter(isCopy).length >= 2) return undefined;
    if (!label.merits) {
      if (alike.length >= MOST_FAILED || bytesOf(alike) >= FAILED_BYTES) return undefined;
      return bytesOf(alike) < FAILED_BYTES / 2 ? FAILED_ALLOWANCE : { ...FAILED_ALLOWANCE, files: 0 };
    }
    const finalists = alike.filter(({ final }) => final);
    const isNewFinalist =
      label.final && finalists.length < MOST_FINALISTS && !finalists.some(({ genome }) => genome === label.genome);
    if (!(plan.settings.noisy && isNewFinalist) && !mayBeBest(label, alike)) return undefined;
    const crowded = label.merits.length > 1 && bytesOf(alike) >= FRONT_BYTES;
    return crowded ? { log: FAILED_ALLOWANCE.log, files: FAILED_ALLOWANCE.log } : BEST_ALLOWANCE;
  }

  private ask(blob?: FilesRequest["blob"]): Promise<void> {
    const id = ++this.lastRequest;
    this.post({ kind: "files", id, blob }, blob && [blob.bytes.buffer]);
    return new Promise((resolve) => this.waiting.set(id, resolve));
  }
}

/** Gives a score's merit for each objective, or else the cause of its failure. */
function meritsOf(plan: Plan, score: ProgramScore): number[] | string {
  if (typeof score === "number") {
    const merit = orient(plan.goal, score);
    return merit > FAILED ? [merit] : `returned ${score}`;
  }
  const { outputs, cause } = readOutputs(plan, score);
  if (cause !== undefined || !outputs) return cause ?? "returned no outputs";
  const merit = meritOfOutputs(plan, outputs);
  return plan.objectives.map((_, i) => (isInfeasible(plan, merit) ? merit : objectiveMerit(plan, outputs, i)));
}
