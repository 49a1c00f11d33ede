import type { Progress } from "../../actors/messages/runs.js";
import type { Outline } from "../../src/problem/plan.js";
import { firstEvaluations, laterEvaluations } from "../../src/settings/expected-evaluations.js";

/** The rate is that of the last so many seconds, or of the last so many evaluations for each worker if that is longer. */
const WINDOW = { seconds: 10, evaluationsEach: 50 };
/** The measured rate takes over within this many evaluations for each worker. */
const WARM_UP_EACH = 5;
/** What the settings say of a generation's size weighs as much as this many generations that were seen. */
const PRIOR_GENERATIONS = 2;

type Moment = Pick<Progress, "seconds" | "evaluations">;

export interface Outlook {
  /** The run should end after this many evaluations. That is a guess unless `maxEvaluations` sets it. */
  evaluations: { count: number; exact: boolean } | undefined;
  /** This share of the run is done, by whichever limit is nearest. It is undefined if the run has no limit. */
  share: number | undefined;
  /** This counts evaluations a second. It is undefined until one has ended. */
  rate: number | undefined;
  secondsLeft: number | undefined;
}

/** Works out how far a run is and how long it has to go, from its evaluations. */
export class Forecast {
  /** The first of these is when timing began. The others are the recent moments at which the count rose. */
  private recent: Moment[] = [];
  private callsAtStart = 0;
  /** This rate stands in until enough has been timed. */
  private earlierRate: number | undefined = undefined;
  private lastGeneration: Pick<Progress, "generation" | "evaluations"> | undefined = undefined;

  constructor(private readonly settings: Outline["settings"]) {}

  update(progress: Progress): Outlook {
    const { seconds, evaluations } = progress;
    const { timeLimit } = this.settings;
    this.time(progress);
    const rate = this.rate(progress.workers);
    const total = this.total(progress);
    const shares = [total && evaluations / total.count, timeLimit && seconds / timeLimit];
    // The evaluations in flight have been at work since the last one ended.
    const since = seconds - (this.recent.at(-1)?.seconds ?? seconds);
    const byCount =
      total && rate && Math.max(0, (total.count - evaluations) / rate - Math.min(since, progress.workers / rate));
    const times = [byCount, timeLimit ? Math.max(0, timeLimit - seconds) : undefined].filter(
      (time) => time !== undefined,
    );
    return {
      evaluations: total,
      share: total || timeLimit ? Math.min(1, Math.max(...shares.map((share) => share || 0))) : undefined,
      rate,
      secondsLeft: times.length > 0 ? Math.min(...times) : undefined,
    };
  }

  private time({ seconds, evaluations, calls, workers }: Progress): void {
    if (calls === undefined) return;
    const last = this.recent.at(-1);
    // The count falls when a run goes back to a checkpoint.
    if (!last || evaluations < last.evaluations) {
      this.earlierRate = this.rate(workers) ?? (calls / seconds || undefined);
      this.callsAtStart = calls;
      this.recent = [{ seconds, evaluations }];
    } else if (calls === this.callsAtStart) {
      // With no new call of the fitness, these evaluations were replayed from the journal, and took no time.
      last.evaluations = evaluations;
    } else if (evaluations > last.evaluations) {
      const { recent } = this;
      recent.push({ seconds, evaluations });
      const isOld = (moment: Moment): boolean =>
        seconds - moment.seconds > WINDOW.seconds &&
        evaluations - moment.evaluations > WINDOW.evaluationsEach * workers;
      while (isOld(recent[1])) recent.shift();
    }
  }

  private rate(workers: number): number | undefined {
    const { recent, earlierRate } = this;
    if (recent.length < 2) return earlierRate;
    const [first, last] = [recent[0], recent[recent.length - 1]];
    const count = last.evaluations - first.evaluations;
    // Timing that began in the middle of some evaluations would take the first of them for too quick.
    if ((earlierRate && count < 3 * workers) || last.seconds <= first.seconds) return earlierRate;
    const measured = count / (last.seconds - first.seconds);
    if (earlierRate) return measured;
    // Workers join one after another, so at first the count says less than the time that the first evaluation took.
    const { algorithm, parallel, population } = this.settings;
    const busy = Math.min(workers, parallel ?? (algorithm === "auto" ? 1 : population));
    const expected = busy / (recent[1].seconds - first.seconds);
    const weight = Math.max(0, 1 - count / (WARM_UP_EACH * busy));
    return expected > measured && Number.isFinite(expected) ? weight * expected + (1 - weight) * measured : measured;
  }

  private total(progress: Progress): Outlook["evaluations"] {
    const { generations, maxEvaluations } = this.settings;
    const guess = generations ? this.evaluationsBy(generations, progress) : undefined;
    if (maxEvaluations && !(guess && guess < maxEvaluations)) return { count: maxEvaluations, exact: true };
    return guess ? { count: guess, exact: false } : undefined;
  }

  private evaluationsBy(generations: number, progress: Progress): number {
    // Islands may run far ahead of the slowest, whose generation would make each seem much longer than it is.
    const { meanGeneration: generation = progress.generation, evaluations } = progress;
    const [first, later] = [firstEvaluations(this.settings), laterEvaluations(this.settings)];
    if (generation < 1) return Math.round(Math.max(first, evaluations) + (generations - 1) * later);
    if (this.lastGeneration?.generation !== generation) {
      // A generation that was not seen to end may have ended up to one generation's evaluations ago.
      const expected = Math.max(evaluations - later, Math.min(evaluations, first + (generation - 1) * later));
      const seen = generation - (this.lastGeneration?.generation ?? 0) <= 1 && this.recent.length > 1;
      this.lastGeneration = { generation, evaluations: seen ? evaluations : expected };
    }
    const ended = this.lastGeneration.evaluations;
    const each = (Math.max(0, ended - first) + PRIOR_GENERATIONS * later) / (generation - 1 + PRIOR_GENERATIONS);
    const left = generations - generation;
    return left > 0
      ? Math.round(Math.max(ended + left * each, evaluations + 1 + Math.max(0, left - 1) * each))
      : evaluations;
  }
}
