import { SingleBar } from "cli-progress";
import type { Progress } from "../../actors/messages/runs.js";
import { explainFailure, type Failure } from "../../src/failure.js";
import type { Outline } from "../../src/problem/plan.js";
import { formatCount, formatDuration, formatNumber, printable } from "./text.js";

const FIRST_LINE_SECONDS = 2;
const LONGEST_GAP_SECONDS = 60;
const RATE_SECONDS = 5;

/** Gives the share of the run that is done, by whichever limit is nearest, or undefined if the run has no limit. */
export function shareDone(
  { generations, maxEvaluations, timeLimit }: Outline["settings"],
  progress: Progress,
): number | undefined {
  if (!generations && !maxEvaluations && !timeLimit) return undefined;
  const share = (done: number, limit: number | null): number => (limit ? done / limit : 0);
  const { generation, evaluations, seconds } = progress;
  return Math.min(
    1,
    Math.max(share(generation, generations), share(evaluations, maxEvaluations), share(seconds, timeLimit)),
  );
}

/** Shows a run's progress on standard error: a bar on a terminal, and elsewhere a plain line now and then. */
export class ProgressView {
  private settings: Outline["settings"] | undefined = undefined;
  private bar: SingleBar | undefined = undefined;
  private nextLineAt = FIRST_LINE_SECONDS;
  private failureShown = false;
  private stranded = false;
  /** These are the recent moments at which the count of evaluations rose. The rate is worked out from them. */
  private readonly recent: Pick<Progress, "seconds" | "evaluations">[] = [{ seconds: 0, evaluations: 0 }];

  start({ name, settings }: Outline & { name: string }): void {
    this.settings = settings;
    this.say(`Run ${name}, seed ${settings.seed}${settings.parallel ? `, parallel ${settings.parallel}` : ""}`);
  }

  update(progress: Progress): void {
    const { settings } = this;
    if (!settings) return;
    this.showFirstFailure(progress.firstFailure);
    if (progress.workers === 0 && !this.stranded)
      this.say("No node is left. The run waits, and goes on when one joins.");
    this.stranded = progress.workers === 0;
    const share = shareDone(settings, progress);
    const text = this.describe(settings, progress, share);
    if (process.stderr.isTTY && process.env.TERM !== "dumb") this.draw(share, text);
    else if (progress.seconds >= this.nextLineAt && !this.stranded) {
      this.nextLineAt = progress.seconds + Math.min(LONGEST_GAP_SECONDS, progress.seconds);
      console.error(text);
    }
  }

  showFirstFailure(failure: Failure | null | undefined): void {
    if (!failure || this.failureShown) return;
    this.failureShown = true;
    this.say(`First failed score: ${printable(explainFailure(failure), true)}`);
  }

  say(line: string): void {
    this.stop();
    console.error(line);
  }

  stop(): void {
    this.bar?.stop();
    this.bar = undefined;
  }

  private describe(settings: Outline["settings"], progress: Progress, share: number | undefined): string {
    const { generation, best, violation, seconds } = progress;
    const mayEndSooner = settings.stall !== null || settings.target !== null;
    return [
      `generation ${formatCount(generation)}${settings.generations ? `/${formatCount(settings.generations)}` : ""}`,
      violation === undefined
        ? `best ${best === null ? "none yet" : formatNumber(best)}`
        : `infeasible by ${formatNumber(violation)}`,
      `${this.rate(progress)} evals/s`,
      ...(share ? [`${mayEndSooner ? "up to " : ""}${formatDuration(seconds / share - seconds)} left`] : []),
    ].join(" | ");
  }

  private rate({ seconds, evaluations }: Progress): string {
    const { recent } = this;
    if (evaluations > recent[recent.length - 1].evaluations) recent.push({ seconds, evaluations });
    while (recent.length > 2 && seconds - recent[1].seconds > RATE_SECONDS) recent.shift();
    const [first, last] = [recent[0], recent[recent.length - 1]];
    const rate = (last.evaluations - first.evaluations) / (last.seconds - first.seconds || Number.POSITIVE_INFINITY);
    return rate < 100 ? formatNumber(rate, 2) : formatCount(Number(rate.toPrecision(3)));
  }

  private draw(share: number | undefined, text: string): void {
    if (!this.bar) {
      this.bar = new SingleBar({
        stream: process.stderr,
        format: share === undefined ? "{text}" : "{bar} {text}",
        barsize: Math.max(6, Math.min(30, (process.stderr.columns || 80) - 78)),
        barCompleteChar: "█",
        barIncompleteChar: "░",
        clearOnComplete: true,
        // With this option the bar cuts long lines itself, so a killed process does not leave the terminal unable to
        // wrap.
        linewrap: true,
      });
      this.bar.start(1, 0, { text });
    }
    this.bar.update(share ?? 0, { text });
  }
}
